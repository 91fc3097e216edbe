"""Seeded calls of Lua's libraries, with arguments at the edges where Lua 5.1 and LuaJIT part."""

import re
from random import Random

CHOICES = {
    "N": "0 -0 1 -1 2 3 8 10 16 0.5 -2.5 2.5 1.5 255 1e15 2^31 2^53 -2^31 1e100 1/3 1/0 0/0 '3'",
    "I": "0 1 2 3 -1 -2 5 1.5 '2'",
    "S": r"""'a' '' 'a\32b' 'A1,b2' 'a\0b' '\r\n\t1' '\127"' '10' '0x1F' '0b11' '1e2' '\0321\32'
        '-7' '0x.8p1' 'inf' 'nan' '-0' '1e' 'zz' '0x' '1\0' [[a[[b]] [=[]]]=] 12""",
    "P": r"""'%g+' '%G' '[%g]' '[^%g]' '[%G1]' '%a+' '%z' '\0' '[\0]' 'a\0b' '(%w)(%w)' '()' '^a' '.'
        '%f[%w]%w+' '%f[%g].' '%b\0b' '%s*' '%%g' '[a-' '(' '%' 'b$' '.-'""",
    "R": "'%0%0' '%1' '%2' '%%' '%z' 'x%' 'x' string.upper {a=1} {a=true}",
    "F": r"""'%d' '%5d' '%-5s|' '%.2s' '%s' '%q' '%x' '%X' '%o' '%c' '%e' '%g' '%.3f' '%.0f' '%a' '%i'
        '%u' '%+d' '%05.1f' '%#x' '%%' '%s%s' '%F' '%y' '%10.4s' '%.14g' '%5c' '%'""",
    "V": "nil true false <N> <N> <S> <S> setmetatable({},{__tostring=function()return'own'end})",
    "T": "{} {1,2,3} {'b','a','c'} {1,nil,3} {nil,2} {1,2,nil,4,nil} {1.5,'a'} {a=1} {1,a=1,b=2,c=3}",
    "M": """abs ceil floor sqrt exp log log10 sin cos tan atan asin sinh deg rad modf frexp fmod pow
        atan2 ldexp max min mod""",
    "O": "+ - * / % ^ .. < ==",
}

CALLS = """
string.rep(<S>, <I>)
string.rep(<S>, <I>, <S>)
string.format(<F>, <V>)
string.format(<F>, <N>, <V>)
string.find(<S>, <P>)
string.find(<S>, <P>, <I>)
string.find(<S>, <S>, <I>, true)
string.match(<S>, <P>, <I>)
string.gmatch(<S>, <P>)()
string.gsub(<S>, <P>, <R>)
string.gsub(<S>, <P>, <R>, <I>)
string.sub(<S>, <I>, <I>)
string.byte(<S>, <I>, <I>)
string.char(<I>, 65), string.upper(<S>), string.reverse(<S>), string.len(<S>)
tonumber(<V>)
tonumber(<S>, <N>)
tostring(<V>)
(<N>) <O> (<N>)
(<S>) <O> (<N>)
math.<M>(<N>)
math.<M>(<N>, <N>)
math.random(), math.random(10), math.random(5, 9)
math.randomseed(<N>), math.random(1000)
table.concat(<T>, <S>)
table.concat(<T>, ',', <I>, <I>)
table.remove(<T>, <I>)
table.maxn(<T>), table.getn(<T>), #<T>
unpack(table.move(<T>, <I>, <I>, <I>), 1, 4)
unpack(<T>)
unpack(<T>, <I>, <I>)
(function(t) table.insert(t, <I>, 9) return unpack(t, 0, 5) end)(<T>)
(function(t) table.sort(t) return unpack(t) end)(<T>)
(function(...) return arg, select('#', ...) end)(<V>)
select(<I>, 'a', 'b', 'c')
xpcall(function(...) return ... end, print, <V>, <V>)
(pcall(error, <V>))
table.unpack, table.pack, table.setn, string.gfind, rawlen, gcinfo and 1, math.huge, _VERSION
jit.os, jit.status and 1
(function(t, s) for k in pairs(t) do s = s .. k end return s end)(<T>, "")
(function(t, n) for _ in pairs(t) do n = n + 1 end return n end)(<T>, 0)
bit.band(<I>, 3)
1LL
""".strip().splitlines()


def filled(template: str, random: Random) -> str:
    def choose(hole: re.Match[str]) -> str:
        return filled(random.choice(CHOICES[hole.group(1)].split()), random)

    return re.sub(r"<([A-Z])>", choose, template)


def manifest(random: Random) -> str:
    """A manifest whose description lists all that one call returns."""
    return f"""local function described(...)
  local parts = {{}}
  for index = 1, select("#", ...) do
    local value = select(index, ...)
    local is_plain = type(value) ~= "table" and type(value) ~= "function"
    parts[index] = type(value) .. " " .. tostring(is_plain and value):gsub("[^ -~]", string.byte)
  end
  return table.concat(parts, ", ")
end
local description = described({filled(random.choice(CALLS), random)})
return {{ id = "a", name = "A", backend = {{ type = "clap" }}, description = description }}
"""
