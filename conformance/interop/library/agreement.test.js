// The library against the program, on the same files.

import assert from "node:assert/strict";
import { copyFileSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import test from "node:test";
import { isDeepStrictEqual } from "node:util";
import { ask, asPrinted, damaged, filesIn, formatOf, groupBy, inputs, instances, printedReports, SHIPPED, temporary } from "./support.js";

const [cases, mutations, packages] = ["case", "mutation", "package"].map((kind) => inputs.filter((one) => one.kind === kind));
const broken = damaged(mutations, 3000);
const optionsOf = ({ path, release }) => ({ name: path, hostRelease: release ?? undefined });
const check = (input) => formatOf(input.format).check(readFileSync(input.path), optionsOf(input));
const skips = (report) => report.skipped.map((one) => one.check);
/** Without the one case that takes seconds. */
const quick = cases.filter(({ path, release }) => !release && !path.includes("pattern-limit"));

for (const [title, manifests] of [["case", cases], ["mutation", mutations], ["damaged file", broken]]) {
  test(`every ${title} has the program's findings`, (t) => {
    const printed = printedReports(manifests);
    let [computed, valid] = [0, 0];
    for (const input of manifests) {
      const report = check(input);
      if (report.skipped.length > 0) {
        assert.deepEqual([skips(report), report.valid], [["computed-lua"], false], input.path);
        assert.match(report.render(), /computed Lua/);
        computed++;
      } else {
        assert.deepEqual(asPrinted(report), printed.get(input.path));
        valid += report.valid;
      }
    }
    t.diagnostic(`${manifests.length - computed} equal, ${valid} of them valid; ${computed} refused as computed Lua`);
    assert.ok(valid > 0 && computed < manifests.length / 10);
    assert.ok(title !== "mutation" || manifests.length - computed >= 10_000);
  });
}

test("offsets in UTF-16 lead to the same places as lines and columns, in text and in bytes", () => {
  const placeOf = (text, offset) => {
    const lines = text.slice(0, offset).replace(/^\uFEFF+/, "").split(/\r\n|\r|\n/);
    const isInsideBreak = text.slice(offset - 1, offset + 1) === "\r\n";
    return isInsideBreak ? placeOf(text, offset - 1) : [lines.length, [...lines.at(-1)].length + 1];
  };
  let afterPairs = 0;
  for (const { format, path } of [...quick, ...mutations, ...broken]) {
    const text = readFileSync(path, "utf8");
    if (/\uFFFD|\0/.test(text) || !/[\u0080-\uFFFF]/.test(text)) continue;
    for (const [source, decoded] of [[text, text], [Buffer.from(text), text.replace(/^\uFEFF+/, "")]]) {
      for (const one of formatOf(format).check(source, path).diagnostics) {
        assert.deepEqual(placeOf(decoded, one.end_offset), [one.end_line, one.end_column], path);
        [one, ...one.labels].forEach((place) => assert.deepEqual(placeOf(decoded, place.offset), [place.line, place.column], path));
        afterPairs += text.slice(0, one.offset).includes("😀");
      }
    }
  }
  assert.ok(afterPairs > 50, `only ${afterPairs}`);
});

const readable = [...quick, ...broken.slice(0, 500)].filter((input) => check(input).skipped.length === 0);

test("the rendering is the terminal's", () => {
  for (const group of groupBy(readable, (input) => input.format)) {
    const { stdout } = ask("check", group[0].format, ["--manifest-only", ...group.map(({ path }) => path)]);
    const ours = group.map((input) => check(input).render()).join("");
    assert.equal(stdout.slice(0, ours.length), ours);
    assert.doesNotMatch(stdout.slice(ours.length), /-->/);
  }
});

test("`fix` gives the bytes that `--fix` writes", () => {
  let changed = 0;
  for (const group of groupBy(readable, (input) => input.format)) {
    const folder = temporary().path;
    const copies = group.map(({ path }, number) => join(folder, `${number}-${basename(path)}`));
    group.forEach(({ path }, number) => copyFileSync(path, copies[number]));
    ask("check", group[0].format, ["--manifest-only", "--fix", ...copies]);
    group.forEach(({ format, path }, number) => {
      const original = readFileSync(path);
      const fixed = formatOf(format).fix(original, path);
      assert.equal(Buffer.from(fixed).toString("latin1"), readFileSync(copies[number], "latin1"), path);
      changed += fixed !== original;
    });
  }
  assert.ok(changed > 100, `only ${changed}`);
});

test("`load` gives what `show` prints, and `describe` what the command does", () => {
  const valid = quick.filter((input) => check(input).valid);
  assert.ok(valid.length > 50);
  for (const { format, path } of valid) {
    assert.deepEqual(formatOf(format).load(readFileSync(path), path).manifest, JSON.parse(ask("show", format, [path]).stdout), path);
    if (!SHIPPED.includes(format)) continue;
    const name = formatOf(format).fileNames[0];
    const folder = temporary({ [name]: readFileSync(path) }).path;
    const [printed] = JSON.parse(ask("describe", format, ["--output", "json", name], { cwd: folder }).stdout).plugins;
    const { forms, ...description } = formatOf(format).describe(readFileSync(path));
    // What MyDAW copies into a project depends on the disk around the plugin.
    const withoutDisk = (plugin) => ({ ...plugin, sections: plugin.sections.filter(({ id }) => id !== "saving") });
    assert.deepEqual(withoutDisk(description), withoutDisk(printed));
    forms.forEach((form) => assert.deepEqual(form.fill(form.fill().configuration).configuration, form.fill().configuration, path));
  }
});

/** An archive, or each plugin in a folder with the files around it. */
function pluginsOf({ format, path }) {
  if (statSync(path).isFile()) return [[path, readFileSync(path)]];
  // A case may check one folder inside its own, whose plugin then reaches out with `..`.
  const top = path.replace(/\/plugin\/.*/, "/plugin");
  const files = [...filesIn(top)].map(([name, bytes]) => [join(top, name), bytes]);
  const manifests = files.filter(([name]) => name.startsWith(path) && formatOf(format).fileNames.includes(basename(name)));
  const folders = [...new Set(manifests.map(([name]) => dirname(name)))];
  return folders.map((folder) => [folder, new Map(files.map(([name, bytes]) => [relative(folder, name), bytes]))]);
}

/** The rules whose findings each skipped check may change. */
const AFFECTED = {
  archives: /^(archive-mismatch|unverified)$/,
  binaries: /\/(component-binary|native-library)$/,
  "computed-lua": /^lua-/,
  // Only a parser finds the modules that a script requires, which may be left out.
  scripts: /^script-|^left-out$|\/function-/,
};

test("every package has the program's findings, but for the checks that it says it has skipped", (t) => {
  const tally = { equal: 0, other: 0 };
  const each = (files) => files.flatMap(({ path, diagnostics }) => diagnostics.map((one) => ({ path, ...one })));
  for (const input of packages) {
    for (const [name, contents] of pluginsOf(input)) {
      const report = formatOf(input.format).checkPackage(contents, { ...optionsOf(input), name });
      const { stdout } = ask("check", input.format, ["--output", "json", ...(input.release ? ["--host-release", input.release] : []), name]);
      const [ours, printed] = [each(report.files.map(asPrinted)), each(JSON.parse(stdout).files)];
      const isUnaffected = ({ rule }) => !skips(report).some((check) => AFFECTED[check].test(rule));
      assert.deepEqual(ours.filter(isUnaffected), printed.filter(isUnaffected), name);
      const isRefused = printed.some(({ severity }) => severity === "error");
      assert.ok(report.valid || isRefused || skips(report).includes("computed-lua"), `${name} is wrongly refused`);
      tally[isDeepStrictEqual(ours, printed) ? "equal" : "other"]++;
    }
  }
  t.diagnostic(`${tally.equal} equal; ${tally.other} differ in a skipped check`);
  assert.ok(tally.equal > 150);
});

test("none of this has trapped a module", () => assert.equal(instances.length, 3));
