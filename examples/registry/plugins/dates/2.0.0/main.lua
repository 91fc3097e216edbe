local dates = {}

---@return string
function dates.today()
  return tostring(os.date("%Y-%m-%d"))
end

return dates
