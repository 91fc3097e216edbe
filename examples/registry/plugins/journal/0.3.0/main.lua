local dates = require("@dates")

local journal = {}

---@return string
function journal.title()
  return "Journal, " .. dates.today()
end

return journal
