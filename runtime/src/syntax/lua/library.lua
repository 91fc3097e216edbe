-- Makes the library of Lua 5.1 answer as LuaJIT's does. Where it cannot, it says so with `differs`.

---@type fun(cause: string), fun(number: number): number, fun(seed: number?): number
local differs, log2, draw = ...

local byte, find, format, gsub, match = string.byte, string.find, string.format, string.gsub, string.match
local lower, rep, sub = string.lower, string.rep, string.sub
local abs, floor, log = math.abs, math.floor, math.log
local plain_tonumber, plain_tostring = tonumber, tostring

string.gfind, math.mod, table.setn = nil, nil, nil

-- Numbers

---@param value any
---@param base any
function tonumber(value, base)
  if base ~= nil and base ~= 10 then
    local sign, digits = match(value, "^%s*([-+]?)(%w.*)$")
    local number = plain_tonumber(digits or "", base)
    return number and (sign == "-" and -number or number)
  elseif type(value) ~= "string" then
    return plain_tonumber(value)
  end
  local sign, bits = match(value, "^%s*([-+]?)0[bB]([01]+)%s*$")
  if bits then
    return tonumber(sign .. bits, 2)
  end
  return not find(value, "%z") and plain_tonumber(value) or nil
end

---@param value any
---@return number
local function as_number(value)
  return tonumber(value) or error("number expected, got " .. type(value))
end

-- What is not a number fits in none.
---@param value any
---@param bits integer
local function fits(value, bits)
  return abs(as_number(value)) < 2 ^ (bits - 1)
end

---@param value any
---@return integer
local function as_integer(value)
  return (math.modf(as_number(value)))
end

-- C rounds a number that lies exactly halfway to the even digit, and LuaJIT away from zero.
---@param number number
---@param letter string
---@param precision integer
local function past_halfway(number, letter, precision)
  local decimals = letter == "g" and math.max(precision, 1) - 1 or precision
  local exact = format(letter == "f" and "%.99f" or "%.99e", abs(number) < 2 ^ 53 and number or 0)
  local dropped_digits = sub(match(exact, "%.(%d*)") or "", decimals + 1)
  return find(dropped_digits, "^50*$") and number * (1 + 2 ^ -52) or number
end

---@param value any
function tostring(value)
  if type(value) == "number" then
    return value ~= value and "nan" or plain_tostring(past_halfway(value, "g", 14))
  end
  local text = plain_tostring(value)
  if type(value) ~= "string" and type(text) == "string" and find(text, "^%a+: 0?x?%x+$") then
    differs("the address of a " .. type(value))
  end
  return text
end

function math.log(number, base)
  return base == nil and log(number) or log2(as_number(number)) * (1 / log2(as_number(base)))
end

function math.random(low, high)
  local fraction = draw(nil)
  if high ~= nil then
    return floor(fraction * (high - low + 1)) + low
  end
  return low == nil and fraction or floor(fraction * low) + 1
end

function math.randomseed(seed)
  draw(as_number(seed))
end

for _, name in ipairs({ "max", "min" }) do
  local plain = math[name]
  math[name] = function(...)
    for _, number in ipairs({ ... }) do
      if number ~= number then
        differs("`math." .. name .. "` of what is not a number")
      end
    end
    return plain(...)
  end
end

local ldexp = math.ldexp
function math.ldexp(number, exponent)
  if not fits(exponent, 32) then
    differs("`math.ldexp` with so large an exponent")
  end
  return ldexp(number, exponent)
end

-- Lua 5.1 asks these about a string that it cannot read as a number, as it cannot "0b11".
for event, operation in pairs({
  __add = function(left, right) return left + right end,
  __sub = function(left, right) return left - right end,
  __mul = function(left, right) return left * right end,
  __div = function(left, right) return left / right end,
  __mod = function(left, right) return left % right end,
  __pow = function(left, right) return left ^ right end,
  __unm = function(number) return -number end,
}) do
  getmetatable("")[event] = function(left, right)
    local own = type(right) == "table" and (getmetatable(right) or {})[event]
    if own then
      return own(left, right)
    elseif not (tonumber(left) and tonumber(right)) then
      error("attempt to perform arithmetic on a string value", 2)
    end
    return operation(tonumber(left), tonumber(right))
  end
end

-- Strings

function string.rep(text, count, separator)
  if as_integer(count) < 1 then
    return rep(text, 0)
  end
  local part = text .. (separator or "")
  -- Repeating nothing would take long all the same.
  return part == "" and part or rep(part, as_integer(count) - 1) .. text
end

---@param control string
---@param digit string
local function escaped(control, digit)
  return (control == "\n" and "\\\n" or format(digit == "" and "\\%d" or "\\%03d", byte(control))) .. digit
end

---@param flags string
---@param width string
---@param precision string
---@param letter string
---@param value any
---@return string
local function formatted(flags, width, precision, letter, value)
  local places = precision ~= "" and (plain_tonumber(sub(precision, 2)) or 0) or nil
  local function padded(text)
    local padding = rep(" ", (plain_tonumber(width) or 0) - #text)
    return find(flags, "-", 1, true) and text .. padding or padding .. text
  end
  if letter == "q" then
    return '"' .. gsub(gsub(tostring(value), '["\\]', "\\%0"), "(%c)(%d?)", escaped) .. '"'
  elseif letter == "s" then
    return padded(sub(tostring(value), 1, places))
  elseif letter == "c" then
    if not fits(value, 32) then
      differs("`%c` of so large a number")
    end
    return padded(fits(value, 32) and string.char(as_integer(value) % 256) or "")
  elseif find(letter, "[aAFp]") then
    error("`%" .. letter .. "` is not available in the manifest sandbox")
  end
  local number = as_number(value)
  if find(letter, "[diouxX]") and not fits(number, 64) then
    differs("`%" .. letter .. "` of so large a number")
  elseif number ~= number then
    return padded(find(letter, "%u") and "NAN" or "nan")
  elseif find(letter, "[eEfgG]") then
    number = past_halfway(number, lower(letter), places or 6)
  end
  return format("%" .. flags .. width .. precision .. letter, number)
end

function string.format(template, ...)
  local values, count, used = { ... }, select("#", ...), 0
  local function fill(flags, width, precision, letter)
    if flags .. width .. precision .. letter == "%" then
      return "%"
    end
    used = used + 1
    if used > count or #width > 2 or #precision > 3 or not find(letter, "[aAcdeEfFgGiopqsuxX]") then
      error(used > count and "`format` has too few arguments" or "`format` has an invalid option")
    end
    return (formatted(flags, width, precision, letter, values[used]))
  end
  return (gsub(template, "%%([-+ #0]*)(%d*)(%.?%d*)(.?)", fill))
end

-- A pattern as Lua 5.1 must be given it, which has no `%g`.
---@param pattern any
local function translated(pattern)
  if type(pattern) ~= "string" or not find(pattern, "%%[gG]") then
    return pattern
  end
  local parts, at, set_start = {}, 1, nil
  while at <= #pattern do
    local part = not set_start and match(pattern, "^%%b..", at) or match(pattern, "^%%.", at) or sub(pattern, at, at)
    local class = ({ ["%g"] = "%w%p", ["%G"] = "%c\128-\255%s" })[part]
    parts[#parts + 1] = class and (set_start and class or "[" .. class .. "]") or part
    if part == "[" and not set_start then
      set_start = at + #match(pattern, "^%[%^?", at)
    elseif part == "]" and at ~= set_start then
      set_start = nil
    end
    at = at + #part
  end
  return table.concat(parts)
end

-- Lists

-- A list with a gap has several lengths, and each Lua picks its own. Only the ends of a long one are searched.
---@param list any
local function mind_gaps(list)
  if type(list) ~= "table" then
    return
  end
  local length = #list
  for index = 1, length < 64 and length or 8 do
    if rawget(list, index) == nil or rawget(list, length + 1 - index) == nil then
      return differs("the length of a list with a gap")
    end
  end
  for index = length + 2, length + 8 do
    if rawget(list, index) ~= nil then
      return differs("the length of a list with a gap")
    end
  end
end

-- Each with the argument that spares it the length, if there is one.
local bounds = { concat = 3, foreachi = false, getn = false, insert = false, remove = false, sort = false }
for name, bound in pairs(bounds) do
  local plain = table[name]
  table[name] = function(list, ...)
    if not bound or ({ ... })[bound] == nil then
      mind_gaps(list)
    end
    return plain(list, ...)
  end
end

local plain_unpack = unpack
function unpack(list, first, last)
  if last == nil then
    mind_gaps(list)
  end
  return plain_unpack(list, first, last)
end

function table.move(source, first, last, to, target)
  if first % 1 + last % 1 + to % 1 ~= 0 then
    differs("`table.move` with a fraction")
  end
  first, last, to, target = as_integer(first), as_integer(last), as_integer(to), target or source
  local moved = {}
  for index = first, last do
    moved[index] = source[index]
  end
  for index = first, last do
    target[index + to - first] = moved[index]
  end
  return target
end

-- A manifest's `#list` is respelled as this to the power of `list`, which binds alike.
local length = setmetatable({}, {
  __pow = function(_, value)
    if type(value) ~= "table" and type(value) ~= "string" then
      error("attempt to get length of a " .. type(value) .. " value", 2)
    end
    mind_gaps(value)
    return #value
  end,
})

return translated, length
