"""Checks deep and long scripts for some minutes, and holds each run to the limits. Needs Linux."""

import argparse
import json
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import damage
from plugins import Files, write

MOST_SECONDS, MOST_MEBIBYTES = 2.0, 300
MOST_BYTES = 20 << 20

# What opens a level, and after ` … ` what closes it. `§` becomes a number, `¶` many letters.
LEVELS = [
    line.replace("\\n", "\n").partition(" … ")[::2]
    for line in r"""
( … )
[ … ]
{ … }
({a: … })
({[ … ]:1})
(a= … )
({a= … })
([a= … ])
(a= … )=>1
(... … )
async( … )
async(a= … )
a=>
async a=>
()=>{ … }
(function(){ … })()
function f§(){ … }
class A{m(){ … }}
class A{static{ … }}
(class extends  … {})
`${ … }`
f( … )
new f( … )
a?.[ … ]
a?b:
a? … :b
a?(b):
a?(b):c=>
!
- +
typeof a||
typeof a§=="undefined"&&( … )
if(typeof a§=="undefined"){b§;
await yield\n
a=
a+
a**
a,
a.b.
a&&
if(a)
if(a);else\n
for(;;)
for(a of b)
with(a)
try{ … }catch{}
l§:
@a( … )
f<(a= … )
f< … >(1)
a<
<a> … </a>
<a b={ … }/>
<T>( … )
a as( … )
a as A extends infer B extends  … ?1:2
let a:{b: … }
(a:(b: … )=>1)
/(
(?: … )
(?<n§> … )
[[ … ]]
/*
<!--
"
\n
var a§=b§;
var a§;
let a§;
var a=a.b;
let a§=a§.x();
const {a§}=Platform;
function g§(){g§();h§();g0()}g§();
function f(){}
a§.b.c.d.e=1;
Platform.x§();
Platform.i18n.t("k§");
require("./m§");
require("p§/x");
include("a§");
exports.a§=1;
export const a§=1;
import {a§} from "./main.js";
require("./main.js?§").b§;exports.c§=1;
var a§={async searchSongs(){}};
a§.b;var a§=1;
async function searchSongs(r){r.config.a§}
#a§;
0n,
\u0061
é
a
g
0
0_
\8
(?<n>)|
export default 1;
break l;
var a¶§;export{b¶§};
#a¶§;m(){this.#b¶§}
l¶§:{break m¶§; … }
var a¶§;b¶§();
Platform.¶§();
""".strip("\n").splitlines()
]
PATH_LEVELS = [(part, "") for part in ["a", "a/", "../", "a/../", "*", "#", "?", "§/"]]
JSON_LEVELS = [("[", "]"), ('{"node":', "}"), ('["a§",', "]")]
STARTS = [
    "",
    "",
    "",
    "",
    "",
    "x=",
    "x=/",
    "x=/a/",
    "x=a.in/",
    "{}/",
    "let a:",
    "class A{",
    "function f(){",
    "x=`",
]
ENDS = ["1", "1", "a", "", ";", "a/v", "}"]

LYRICO = {"id": "a.b", "name": "A", "versionCode": 1, "versionName": "1", "apiVersion": 3}
SERVER = {"id": "a", "name": "A", "script": "main.js"}
HALOFORGE = {
    "id": "a.b",
    "name": "A",
    "version": "1.0.0",
    "description": "A",
    "author": "A",
    "compatibility": {"min_app_version": "0.8.0"},
    "capability_levels": [0],
    "host_capabilities": ["navigation"],
    "entry": {"frontend": "bundle.js"},
}
# A format, its manifest, and the choices of which scripts get the text.
PLUGINS = [
    ("lyrico", "manifest.json", LYRICO, ["source.js"]),
    ("lyrico", "manifest.json", LYRICO | {"includeDirs": ["lib"]}, ["source.js lib/a.js"]),
    ("simplewebserver", "plugin.json", SERVER, ["main.js"]),
    ("haloforge", "manifest.json", HALOFORGE, ["bundle.js", "a.ts", "a.tsx", "a.jsx"]),
]


def repeated(random: Random, core: str, levels: list[tuple[str, str]]) -> str:
    """`core` after or inside a few of the levels, which are repeated up to millions of times."""
    chosen = random.choices(levels, k=random.choice([1, 1, 1, 2, 3]))
    # A source is parsed only if it is spaced, as no minifier would leave it.
    space = random.choice(["", "", " ", "\n    "]) if levels is LEVELS else ""
    opening = space.join(one for one, _ in chosen) + space
    opening = opening.replace("¶", "a" * int(10 ** random.uniform(0, 4)))
    closing = space.join(one for _, one in reversed(chosen)) * random.choice([1, 1, 1, 1, 0])
    # The limits lie between a thousand and a hundred thousand, so half of the counts do.
    digits = random.choice([random.uniform(1, 6.7), random.uniform(3, 5)])
    count = min(int(10**digits), (MOST_BYTES - len(core)) // (2 * len(opening + closing)))
    parts = (opening.replace("§", str(number)) for number in range(count))
    return ("".join(parts) if "§" in opening else opening * count) + core + closing * count


def script(random: Random) -> str:
    text = repeated(random, random.choice(ENDS), LEVELS)
    match random.randrange(8):
        case 0 | 1:
            text = repeated(random, text, LEVELS)
        case 2:
            text = f'var a=require("./{repeated(random, "a", PATH_LEVELS)}");{text}'
        case 3:
            text = damage.in_text(f"x = {text[:60]}", random) + text
    return f"useHostNavigation;\n{random.choice(STARTS)}{text}"


def dependency(random: Random) -> Files:
    path = f'"./{repeated(random, "a", PATH_LEVELS)}"'
    value = random.choice([path, f'{{"./*":{path}}}', repeated(random, '"./a"', JSON_LEVELS)])
    description = f'{{"{random.choice(["main", "exports", "other"])}":{value}}}'
    script = b"require('p'); require('p/a/b/c');"
    return {"main.js": script, "node_modules/p/package.json": description.encode()}


def plugin(random: Random) -> tuple[str, Files]:
    format_id, manifest_name, manifest, names = random.choice(PLUGINS)
    files = {manifest_name: json.dumps(manifest).encode(), names[0].split()[0]: b""}
    if manifest is SERVER and random.randrange(8) == 0:
        return format_id, files | dependency(random)
    return format_id, files | dict.fromkeys(random.choice(names).split(), script(random).encode())


@dataclass(frozen=True)
class Run:
    exit_code: int
    seconds: float
    # Of the program and its workers together.
    mebibytes: float


def kibibytes(process: str) -> int:
    """The memory that a process and its children hold. Any may end while it is asked."""
    total = 0
    with suppress(OSError, IndexError):
        total += int(Path(f"/proc/{process}/status").read_text().split("VmRSS:")[1].split()[0])
        for children in Path(f"/proc/{process}/task").glob("*/children"):
            total += sum(map(kibibytes, children.read_text().split()))
    return total


def measure(command: list[str]) -> Run:
    start, peak = time.monotonic(), 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, kibibytes(str(process.pid)))
            if time.monotonic() - start > 10 * MOST_SECONDS:
                process.kill()
            time.sleep(0.002)
    return Run(process.returncode, time.monotonic() - start, peak / 1024)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="an optimised build")
    parser.add_argument("minutes", type=float)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, help="a folder for the plugins that pass a limit")
    options = parser.parse_args()
    random, runs, failures = Random(options.seed), list[Run](), 0
    end = time.monotonic() + 60 * options.minutes
    while time.monotonic() < end:
        format_id, files = plugin(random)
        with TemporaryDirectory() as home:
            folder = write(files, Path(home))
            run = measure([str(options.program), "check", "--format", format_id, str(folder)])
        runs.append(run)
        is_within = run.seconds <= MOST_SECONDS and run.mebibytes <= MOST_MEBIBYTES
        if run.exit_code not in (0, 1) or not is_within:
            failures += 1
            name = max(files, key=lambda name: len(files[name]))
            print(f"{len(runs)}: {run}, {name} of {len(files[name])} bytes: {files[name][19:99]!r}")
            if options.keep:
                write(files, options.keep / str(len(runs)))
    codes = Counter(run.exit_code for run in runs)
    slowest, largest = max(run.seconds for run in runs), max(run.mebibytes for run in runs)
    print(f"{len(runs)} runs, exit codes {dict(codes)}, at most {slowest:.2f} s, {largest:.0f} MiB")
    if failures:
        sys.exit(f"{failures} aborted, or took over {MOST_SECONDS} s or {MOST_MEBIBYTES} MiB")


if __name__ == "__main__":
    main()
