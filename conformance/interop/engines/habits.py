"""JavaScript that works in some engines and not in others, put where it may or may not run."""

from random import Random

STATEMENTS = r"""
console.log("ready");
module.exports.extra = 1;
exports.extra = 1;
window.ready = true;
self.ready = true;
globalThis.ready = true;
undeclared = 1;
setTimeout(() => {}, 0);
new URL("https://example.com/");
new TextEncoder();
Buffer.from("a");
process.env.HOME;
structuredClone({});
document.title;
localStorage.getItem("a");
Intl.DateTimeFormat;
btoa("a");
performance.now();
__dirname.length;
Object.groupBy([], String);
JSON.strigify({});
Platform.log.info("a");
Platform.log.debug("a");
Platform.http.getJson("a");
Platform.storage.get("a");
Platform.cache?.get("a");
Platform.storage?.get("a");
app.getInfo();
include("lib/missing.js");
require("fs");
require("node:fs/promises");
require("node:nothing");
require("left-pad");
require("./missing");
require("electron");
throw new Error("unfinished");
const fixed = 1; fixed = 2;
early.length; let early = "";
hoisted(); function hoisted() {}
late(); var late = function () {};
new Later(); class Later {}
const exports = {};
let require;
/(/.test("");
/[z-a]/.test("");
/(?i:a)/.test("");
/(?<n>a)|(?<n>b)/.test("");
/(?<n>a)\k<m>/.test("");
/\p{Script=Han}/u.test("");
/\p{Nothing}/u.test("");
/[\p{L}--[a-z]]/v.test("");
/a{2,1}/.test("");
/(?<=a)b/dgs.test("");
{ using resource = null; }
class Marked { accessor size = 1; }
@sealed class Sealed {}
class Hidden { private size = 1; }
class Counted { static #count = 0; static { Counted.#count++; } }
let typed: string = "";
const element = <b>bold</b>;
await null;
import.meta.url;
export const extra = 1;
import extra from "./extra.js";
with ({}) {}
var octal = 010;
return;
""".strip().splitlines()

SURROUNDINGS = [
    *["%s"] * 5,
    "{ %s }",
    "(function () { %s })();",
    "(() => { 'use strict'; %s })();",
    "function setUp() { %s }\nsetUp();",
    "function unused() { %s }",
    "try { %s } catch (error) {}",
    "if (typeof nowhere !== 'undefined') { %s }",
    "if (Date.now() < 0) { %s }",
    "for (const round of [1]) { %s }",
]


def added_to(text: str, random: Random) -> str:
    habit = random.choice(SURROUNDINGS) % random.choice(STATEMENTS)
    return random.choice([f"{habit}\n{text}", f"{text}\n{habit}\n"])
