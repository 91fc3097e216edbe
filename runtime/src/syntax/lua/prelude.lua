-- Builds the globals that a manifest sees, and a set that collects the undefined ones it reads.
-- A library call that could run long inside C, where no hook fires, is guarded first.

---@type fun(subject: string|number, pattern: string|number, start: number, every: boolean), fun(): boolean, table
local rehearse, out_of_time, jit = ...

local env = { jit = jit, math = math, string = string, table = table, _VERSION = _VERSION }
env._G = env
for name in ("assert error getmetatable ipairs next pairs rawequal rawget rawset select "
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
function env.xpcall(body, handler)
  local function handle(ok, ...)
    if ok then
      return ok, ...
    end
    return ok, handler((...))
  end
  return handle(env.pcall(body))
end

local find, match, gmatch, gsub, rep = string.find, string.match, string.gmatch, string.gsub, string.rep
local insert, sort = table.insert, table.sort
-- LuaJIT has neither `gfind` nor `mod`.
string.dump, string.gfind, math.mod = nil, nil, nil

function string.find(subject, pattern, start, plain)
  rehearse(subject, plain and gsub(pattern, "%W", ".") or pattern, start or 1, false)
  return find(subject, pattern, start, plain)
end
function string.match(subject, pattern, start)
  rehearse(subject, pattern, start or 1, false)
  return match(subject, pattern, start)
end
function string.gmatch(subject, pattern)
  -- To gmatch, a leading caret is an ordinary character.
  rehearse(subject, (gsub(pattern, "^%^", "%%^")), 1, true)
  return gmatch(subject, pattern)
end
function string.gsub(subject, pattern, ...)
  rehearse(subject, pattern, 1, true)
  return gsub(subject, pattern, ...)
end
function string.rep(text, count)
  return text == "" and text or rep(text, count)
end

function table.insert(list, ...)
  if select("#", ...) == 2 and not (tonumber((...)) >= 1 and tonumber((...)) < 2 ^ 31) then
    error("position out of bounds", 2)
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
setmetatable(env, {
  __index = function(_, name)
    if withheld[name] then
      error("`" .. name .. "` is not available in the manifest sandbox", 2)
    end
    if type(name) == "string" then
      undefined[name] = true
    end
  end,
})
return env, undefined
