// Kinds of string, ranges and globs, beside the tools whose rules they follow.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { env } from "node:process";
import test from "node:test";
import { URL } from "node:url";
import semver from "semver";
import { picker } from "./picker.js";

const COUNT = 3000;

/** Writes `files`, and gives each file's diagnostics under `schema`. */
function check(context, schema, files, ...flags) {
  const home = mkdtempSync(join(tmpdir(), "plugspec-"));
  context.after(() => rmSync(home, { recursive: true }));
  const format = { id: "demo", fileName: "demo.json", ...schema["x-format"] };
  for (const [name, content] of Object.entries({ ...files, "../schema.json": { ...schema, "x-format": format } })) {
    mkdirSync(dirname(join(home, "all", name)), { recursive: true });
    writeFileSync(join(home, "all", name), typeof content === "string" ? content : JSON.stringify(content));
  }
  const words = ["check", "--schema", "schema.json", "--output", "json", "all", ...flags];
  const run = spawnSync(env.PLUGSPEC ?? "plugspec", words, { cwd: home, encoding: "utf8", maxBuffer: 1 << 28 });
  assert.ok(run.status < 2, run.stderr);
  const reports = JSON.parse(run.stdout).files;
  assert.ok(reports.every((file) => !file.omitted));
  return { home, found: new Map(reports.map((file) => [file.path.split("/")[1], file.diagnostics])) };
}

/** For each group of at most 100 values, the files of one plugin. */
function grouped(values, manifestOf) {
  const starts = values.map((_, position) => position).filter((position) => position % 100 === 0);
  return Object.fromEntries(starts.map((start) => [`${start}/demo.json`, manifestOf(values.slice(start, start + 100))]));
}

function verdicts(found, values, pointerOf) {
  return values.map((_, position) => {
    const own = found.get(String(position - (position % 100)));
    return !own.some((one) => one.pointer === pointerOf(position % 100));
  });
}

function assertAgree(values, ours, theirs) {
  const accepted = theirs.filter(Boolean).length / values.length;
  assert.ok(accepted > 0.1 && accepted < 0.9, `${accepted} of the values are accepted`);
  const differing = values.map((value, at) => `${ours[at]} ${JSON.stringify(value)}`).filter((_, at) => ours[at] !== theirs[at]);
  assert.deepEqual(differing.slice(0, 20), [], `${differing.length} differ`);
}

function assertKind(context, kind, make, judge) {
  const texts = [...new Set(Array.from({ length: COUNT }, make))];
  const { found } = check(context, { items: { "x-string": kind } }, grouped(texts, (group) => group));
  assertAgree(texts, verdicts(found, texts, (position) => `/${position}`), judge(texts));
}

function assertRanges(context, ranges, makeVersion, makeRange, judge) {
  const versions = [...new Set(Array.from({ length: 200 }, makeVersion))];
  const pairs = Array.from({ length: COUNT }, (_, position) => [versions[position % versions.length], makeRange()]);
  const need = ([version, range]) => ({ id: `v${versions.indexOf(version)}`, range });
  const providers = versions.map((version, position) => [`v${position}/demo.json`, { id: `v${position}`, version }]);
  const schema = {
    "x-format": { idKey: "id", versionKey: "version" },
    "x-depends": { each: "needs/*", id: "id", range: "range", ranges },
  };
  const files = { ...grouped(pairs, (group) => ({ needs: group.map(need) })), ...Object.fromEntries(providers) };
  const { found } = check(context, schema, files, "--registry");
  assertAgree(pairs, verdicts(found, pairs, (position) => `/needs/${position}/range`), judge(pairs));
}

/** Evaluates a Python expression for each `value`. One that raises is false. */
function python(expression) {
  const program = `
import json, sys
from packaging.specifiers import SpecifierSet
from packaging.version import Version
def judge(value):
    try:
        return bool(${expression})
    except ValueError:
        return False
print(json.dumps([judge(value) for value in json.load(sys.stdin)]))`;
  return (values) => JSON.parse(execFileSync(env.PYTHON ?? "python3", ["-c", program], { input: JSON.stringify(values) }));
}

/** Once it is optimised, `URL.canParse` of Node 20 misreads letters such as `ü`. */
function isUrl(text) {
  try {
    return Boolean(new URL(text));
  } catch {
    return false;
  }
}

function npmTexts(seed) {
  const { pick, some, damaged } = picker(seed);
  const number = () => pick(0, 0, 1, 1, 2, 10);
  const version = () => `${number()}.${number()}.${number()}${pick("", "", "", "-0", "-rc.1", "-rc.10", "+b")}`;
  const partial = () => pick(version(), version(), `${number()}`, `${number()}.${number()}`, `${number()}.x`, "*");
  const comparator = () => pick("", "^", "~", ">=", ">", "<", "<=", "=", ">= ") + partial();
  const range = () => some(2, () => pick(some(2, comparator, " "), some(2, comparator, " "), `${partial()} - ${partial()}`), " || ");
  return { pick, damaged, version, range };
}

function pythonTexts(seed) {
  const { pick, some, damaged } = picker(seed);
  const release = () => some(3, () => pick(0, 1, 1, 2), ".");
  const version = () => pick("", "", "", "1!") + release() + pick("", "", "a1", "rc2") + pick("", "", "", ".post1", ".dev0");
  const clause = () => pick(pick("==", "!=", ">=", "<=", "<", ">") + version(), `~=${release()}.0`, `==${release()}.*`);
  return { pick, damaged, version, range: () => some(2, clause, ",") };
}

test("npm's semver takes the same versions, apart from a leading `v` and spaces", (context) => {
  const { pick, damaged, version } = npmTexts(1);
  const judge = (texts) => texts.map((text) => !/^v|\s/.test(text) && semver.valid(text) !== null);
  assertKind(context, "semver", () => pick(version(), damaged(version())), judge);
});

test("npm's semver takes the same ranges, as far as its documented grammar goes", (context) => {
  const { pick, damaged, range } = npmTexts(2);
  const partial = String.raw`v?(\d+\.\d+\.\d+(-[-.\w]*)?(\+[-.\w]*)?|\d+(\.\d+)?(\.[x*])*|[x*](\.[x*])*)`;
  const alternative = new RegExp(String.raw`^ *(${partial} +- +${partial} *|(([<>]?=?|[~^]) *${partial}( +|$))*)$`);
  const isDocumented = (text) => text.split("||").every((one) => alternative.test(one));
  const judge = (texts) => texts.map((text) => semver.validRange(text) !== null && isDocumented(text));
  assertKind(context, "npm-range", () => pick(range(), damaged(range())), judge);
});

test("npm's semver finds the same versions in a range", (context) => {
  const { version, range } = npmTexts(3);
  assertRanges(context, "npm", version, range, (pairs) => pairs.map((pair) => semver.satisfies(...pair)));
});

test("Python's packaging takes the same versions and ranges", (context) => {
  const { pick, damaged, version, range } = pythonTexts(4);
  assertKind(context, "pep440", () => pick(version(), damaged(version())), python("Version(value)"));
  assertKind(context, "pep440-range", () => pick(range(), damaged(range())), python("[SpecifierSet(value)]"));
});

test("Python's packaging finds the same versions in a range", (context) => {
  const { version, range } = pythonTexts(5);
  assertRanges(context, "pep440", version, range, python("SpecifierSet(value[1]).contains(value[0], prereleases=True)"));
});

test("Node.js takes the same URLs", (context) => {
  const { pick, damaged } = picker(6);
  const host = () => pick("example.com", "bücher.example", "[::1]", "[::1", "1.2.3.4", "1.2.3.999", "a b", "", "u:p@example.com");
  const url = () => pick("https://", "http:", "mailto:", "git+ssh://", "//", "") + host() + pick("", ":80", ":99999") + pick("", "/a b", "/größe?x#y", "/%zz");
  assertKind(context, "url", () => pick(url(), damaged(url())), (texts) => texts.map(isUrl));
});

test("git ignores the same files", (context) => {
  const { pick, some } = picker(7);
  const folder = () => pick("a", "b", "a b");
  const segment = () => pick(folder(), folder(), "*", "*.x", "f.?", "[ef].y", "[!e].x", "e.x");
  const line = () => pick("", "", "!") + pick("", "", "/", "**/") + some(2, segment, pick("/", "/", "/**/")) + pick("", "", "", "/", "/**");
  const plugins = Array.from({ length: 150 }, (_, position) => `p${position}`);
  const files = {};
  for (const plugin of plugins) {
    files[`${plugin}/demo.json`] = {};
    files[`${plugin}/ignored`] = some(4, line, "\n");
    for (let count = 0; count < 8; count++) {
      files[`${plugin}/${pick("", `${some(2, folder, "/")}/`)}${pick("e", "f")}.${pick("x", "y")}`] = "1";
    }
  }
  // Each file is too large, so the findings name those that are chosen.
  const named = (schema) => {
    const { home, found } = check(context, schema, files);
    const isNamed = (path) => found.get(path.split("/")[0]).some((one) => one.message.startsWith(`\`${path.replace(/.*?\//, "")}\``));
    return { home, isNamed };
  };
  const matched = named({ "x-files": { match: [{ file: "ignored" }], maxBytes: 0 } });
  const packed = named({ "x-format": { package: { ignore: [{ file: "ignored" }] } }, "x-files": { match: "*", maxBytes: 0 } });
  const git = (...words) => execFileSync("git", words, { cwd: join(matched.home, "all"), encoding: "utf8" });
  git("init", "--quiet");
  const kept = new Set(git("ls-files", "-z", "--others", "--exclude-per-directory=ignored").split("\0"));
  const paths = Object.keys(files).filter((path) => files[path] === "1");
  const labels = paths.map((path) => [path, files[`${path.split("/")[0]}/ignored`]]);
  assertAgree(labels, paths.map(matched.isNamed), paths.map((path) => !kept.has(path)));
  assertAgree(labels, paths.map(packed.isNamed), paths.map((path) => kept.has(path)));
});
