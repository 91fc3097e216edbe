-- Evaluates the manifest that its argument names as MyDAW does, and prints the table as JSON.

---@param value any
---@return string
local function json(value)
  if type(value) == "string" then
    return '"' .. value:gsub('[%c"\\]', function(c) return ("\\u%04x"):format(c:byte()) end) .. '"'
  elseif type(value) == "number" and value - value == 0 then
    return ("%.17g"):format(value)
  elseif type(value) ~= "table" then
    return type(value) == "boolean" and tostring(value) or "null"
  end
  local parts = {}
  for _, item in ipairs(value) do
    table.insert(parts, json(item))
  end
  if #parts > 0 then
    return "[" .. table.concat(parts, ",") .. "]"
  end
  for key, member in pairs(value) do
    if type(key) == "string" then
      table.insert(parts, json(key) .. ":" .. json(member))
    end
  end
  return "{" .. table.concat(parts, ",") .. "}"
end

local text = assert(io.open(arg[1], "rb")):read("*a")
local chunk = loadstring("return " .. text) or assert(loadstring(text))
-- The host's Lua has neither of these, and what a manifest prints is not its value.
local write = io.write
rawset(_G, "arg", nil)
rawset(_G, "debug", nil)
rawset(_G, "print", function() end)
local manifest = chunk()
assert(type(manifest) == "table", "the manifest is no table")
write(json(manifest))
