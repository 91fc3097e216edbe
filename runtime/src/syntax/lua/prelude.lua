-- Builds the globals that a manifest sees, and a set that collects the undefined ones it reads.
-- A library call that could run long inside C, where no hook fires, is guarded first.

---@class Tools
---@field rehearse fun(subject: string|number, pattern: string|number, start: number, every: boolean)
---@field out_of_time fun(): boolean
---@field differs fun(cause: string)
---@field translated fun(pattern: any): any
---@field jit table
---@field length table
---@field length_name string
---@field is_backwards boolean Whether `pairs` goes through names in the other order.
---@field is_order_used boolean?

---@type Tools
local tools = ...
local rehearse, out_of_time, translated, jit = tools.rehearse, tools.out_of_time, tools.translated, tools.jit

local env = { jit = jit, math = math, string = string, table = table, _VERSION = _VERSION }
env._G, env[tools.length_name] = env, tools.length
for name in ("assert error getmetatable ipairs rawequal rawget rawset select "
  .. "setmetatable tonumber tostring type unpack"):gmatch("%S+") do
  env[name] = _G[name]
end
function env.print() end

-- A manifest may catch its own errors, but not the one for a spent limit.
---@param ok boolean
local function rethrow_limits(ok, ...)
  if not ok and (out_of_time() or (...) == "not enough memory") then
    error((...), 0)
  end
  return ok, ...
end
function env.pcall(...)
  return rethrow_limits(pcall(...))
end
-- The handler runs after the failure: inside a hook's error, it would run without the hook.
---@param body function
---@param handler function
function env.xpcall(body, handler, ...)
  local function handle(ok, ...)
    if ok then
      return ok, ...
    end
    return ok, handler((...))
  end
  return handle(env.pcall(body, ...))
end

-- LuaJIT goes through names in an order that changes from run to run.
---@param entries table
function env.pairs(entries)
  if entries == env or entries == jit or entries == math or entries == string or entries == table then
    tools.differs("the list of what a library has")
  end
  local keys, names = {}, {}
  for key in pairs(entries) do
    if key == #keys + 1 then
      keys[key] = key
    else
      names[#names + 1] = key
    end
  end
  tools.is_order_used = tools.is_order_used or #names > 1
  for index = 1, #names do
    keys[#keys + 1] = names[tools.is_backwards and #names + 1 - index or index]
  end
  local at = 0
  return function()
    repeat
      at = at + 1
    until keys[at] == nil or rawget(entries, keys[at]) ~= nil
    if keys[at] ~= nil then
      return keys[at], rawget(entries, keys[at])
    end
  end
end
---@param entries table
function env.next(entries, key)
  if key ~= nil and type(key) ~= "number" then
    tools.differs("the order in which `next` gives names")
  end
  -- Asking for the first name is how one tests for an empty table, so it counts only if the value changes.
  local first = key == nil and next(entries)
  if first and first ~= 1 and next(entries, first) ~= nil then
    tools.is_order_used = true
    return next(entries, tools.is_backwards and first or nil)
  end
  return next(entries, key)
end
function table.foreach(entries, visit)
  for key, value in env.pairs(entries) do
    local result = visit(key, value)
    if result ~= nil then
      return result
    end
  end
end

local find, match, gmatch, gsub = string.find, string.match, string.gmatch, string.gsub
local insert, sort = table.insert, table.sort
string.dump = nil

function string.find(subject, pattern, start, plain)
  pattern = plain and pattern or translated(pattern)
  if not plain and find(pattern, "%z") and find(pattern, "%p") then
    tools.differs("a pattern with a zero byte")
  end
  rehearse(subject, plain and gsub(pattern, "%W", ".") or pattern, start or 1, false)
  return find(subject, pattern, start, plain)
end
function string.match(subject, pattern, start)
  pattern = translated(pattern)
  rehearse(subject, pattern, start or 1, false)
  return match(subject, pattern, start)
end
function string.gmatch(subject, pattern)
  pattern = translated(pattern)
  -- To gmatch, a leading caret is an ordinary character.
  rehearse(subject, (gsub(pattern, "^%^", "%%^")), 1, true)
  return gmatch(subject, pattern)
end
function string.gsub(subject, pattern, ...)
  pattern = translated(pattern)
  rehearse(subject, pattern, 1, true)
  return gsub(subject, pattern, ...)
end

function table.insert(list, ...)
  if select("#", ...) == 2 and not (tonumber((...)) >= 1 and tonumber((...)) < 2 ^ 31) then
    error("a position below 1 or so high is not available in the manifest sandbox", 2)
  end
  return insert(list, ...)
end
function table.sort(list, before)
  return sort(list, function(left, right)
    if before then
      return before(left, right)
    end
    return left < right
  end)
end

local withheld, undefined = {}, {}
for name in gmatch("io os require package module debug coroutine load loadstring loadfile dofile "
  .. "getfenv setfenv collectgarbage newproxy ffi bit", "%S+") do
  withheld[name] = true
end
setmetatable(jit, {
  __index = function(_, name)
    if type(name) == "string" and find(" attach flush off on opt security status ", " " .. name .. " ", 1, true) then
      tools.differs("`jit." .. name .. "`")
    end
  end,
})
setmetatable(env, {
  __index = function(_, name)
    if withheld[name] then
      error("`" .. name .. "` is not available in the manifest sandbox", 2)
    elseif name == "gcinfo" then
      tools.differs("`gcinfo`")
    elseif type(name) == "string" then
      undefined[name] = true
    end
  end,
})
return env, undefined
