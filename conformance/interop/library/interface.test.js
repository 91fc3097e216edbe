// What a host does with the library, and what it gets wrong.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";
import { program } from "../preview/stage.js";
import { ask, installed, library, succeed, temporary } from "./support.js";

const { compile, DiagnosticsError, format } = library;
const server = format("simplewebserver");
const options = [
  { id: "ms", name: "Delay", type: "number", default: 100 },
  { id: "mode", name: "Mode", type: "select", default: "b", choices: [{ id: "a", name: "A" }, { id: "b", name: "B" }] },
];
const manifest = JSON.stringify({ id: "delay", name: "Delay", script: "lib/main.js", options }, null, 2);
const files = { "plugin.json": manifest, "lib/main.js": "// TODO\nmodule.exports = { onRequest() {} };\n" };
const rulesOf = (report) => report.diagnostics.map((one) => one.rule);

test("`import` and `require` give the same library", async () => {
  installed.write("imported.mjs", 'export * from "plugspec";');
  assert.deepEqual({ ...(await import(pathToFileURL(join(installed.path, "imported.mjs")))) }, { ...library });
});

test("`load` applies defaults, or throws the findings", () => {
  const bare = server.load('{ "id": "a", "name": "A", "script": "a.js", "__proto__": 1 }');
  assert.deepEqual([bare.manifest.options, rulesOf(bare), Object.hasOwn(bare.manifest, "__proto__")], [[], ["unknown-key"], true]);
  assert.throws(() => server.load('{ "id": "a", "name": "A", "script": "../a.js" }'), (error) => {
    assert.ok(error instanceof DiagnosticsError);
    assert.deepEqual(error.diagnostics.map((one) => one.pointer), ["/script"]);
    assert.match(error.message, /^error\[.*\n --> plugin\.json:1:37\n/);
    return true;
  });
  const { load } = compile({ properties: { size: { type: "integer" } } });
  assert.throws(() => load('{ "size": 1e30 }'), ({ diagnostics: [{ rule, pointer }] }) => rule === "number-range" && pointer === "/size");
});

test("any kind of bytes is taken, and a report does not change with them", () => {
  const bytes = new TextEncoder().encode('  { "id": 7 }');
  const sources = [bytes, bytes.buffer, new DataView(bytes.buffer), Buffer.from(bytes.buffer)];
  const reports = sources.map((source) => server.check(source));
  const expected = server.check('  { "id": 7 }').render();
  bytes.fill(0);
  reports.forEach((report) => assert.equal(report.render(), expected));
  assert.ok(reports[0].render({ color: true }).includes("\x1b[") && !expected.includes("\x1b"));
});

test("`fix` keeps the kind of its source, and all that it does not mend", () => {
  assert.equal(server.fix(`\uFEFF${manifest}\r\n`), `${manifest}\r\n`);
  assert.equal(server.fix(`\uFEFF${manifest}`, { allow: ["byte-order-mark"] }), `\uFEFF${manifest}`);
  assert.deepEqual(server.fix(Buffer.from(`\uFEFF${manifest}`, "utf16le")), new TextEncoder().encode(manifest));
  assert.throws(() => server.fix(`\uFEFF${manifest.replace("Delay", "\uD800")}`), /half a surrogate pair/);
});

test("a wrong call says what is wrong, and the next one works", () => {
  const calls = [
    [() => format("lyric"), /`lyric` is not a shipped format; those are haloforge, lyrico/],
    [() => server.check(JSON.parse(manifest)), /text or the bytes of a file, found Object/],
    [() => server.check(manifest, { host_release: "1" }), /no option `host_release`/],
    [() => server.check(manifest, { allow: "type" }), /`allow` must be a list/],
    [() => server.check(manifest, { hostRelease: "0" }), /`0` is not a known release/],
    [() => server.checkPackage(files, { hostRelease: "0" }), /`0` is not a known release/],
    [() => server.checkPackage("plugins/delay"), /not a path/],
    [() => server.checkPackage({ "/plugin.json": manifest }), /relative path/],
    [() => server.checkPackage({ "a/b": "", "a\\b": "" }), /twice/],
    [() => server.checkPackage({ "plugin.json": {} }), /"plugin.json" must be the text/],
    [() => server.checkPackage(new Uint8Array(), "plugin.tar"), /must end in `.zip`/],
    [() => server.check(manifest, { rules: [{ id: "todo", help: "", check() {} }] }), /must be `simplewebserver\/`/],
    [() => server.check(manifest, { rules: [{ id: "simplewebserver/todo" }] }), /a rule needs/],
    [() => compile(undefined), /a schema must be/],
    [() => compile({}, { dialect: "7" }), /`dialect` must be `draft4`/],
  ];
  for (const [call, words] of calls) {
    assert.throws(call, words);
    assert.ok(server.check(manifest).valid);
  }
});

test("a schema may be YAML, have other files, and take any syntax", () => {
  const { check, load, id } = compile("properties:\n  size: { $ref: 'https://example.com/s/size.json' }\n  name: { $ref: parts/name.json }\n", {
    name: "theme.schema.yaml",
    files: { "vendor/size.json": '{ "type": "integer" }', "parts\\name.json": '{ "type": "string", "default": "dusk" }' },
    refMap: { "https://example.com/s/": "vendor" },
  });
  assert.equal(id, "theme");
  for (const [name, text] of Object.entries({ "a.json": '{"size":2}', "a.jsonc": '{"size":2,}', "a.yml": "size: 2", "a.TOML": "size = 2", "a.lua": "return { size = 2 }" })) {
    assert.deepEqual(load(text, name).manifest, { size: 2, name: "dusk" }, name);
    assert.deepEqual(rulesOf(check(text.replace("2", '"x"'), name)), ["type"], name);
  }
  assert.deepEqual(server.load("id: a\nname: A\nscript: a.js", "plugin.yaml").manifest.options, []);
});

test("a wrong schema is refused at its place, and a check that a schema will not get is said", () => {
  assert.throws(() => compile('{\n  "type": "strng"\n}'), ({ diagnostics: [one], message }) => one.line === 2 && message.includes("`string`"));
  assert.throws(() => compile({ $ref: "https://example.com/a.json" }), /never downloaded/);
  assert.match(compile({ format: "colour" }).warnings[0].render(), /`colour`/);
  assert.deepEqual(compile(true).warnings, []);
  const lazy = compile("{", { lazy: true });
  assert.throws(() => lazy.check("1"), DiagnosticsError);
});

test("a freed schema refuses calls, and leaves the others alone", () => {
  const [first, second] = [compile({ type: "string" }), compile({ type: "number" })];
  const report = first.check("1");
  first.free();
  first.free();
  const third = compile({ type: "array" });
  assert.throws(() => first.check("1"), /has been freed/);
  assert.deepEqual([second.check("1").valid, third.check("[]").valid], [true, true]);
  assert.match(report.render(), /must be a string/);
});

test("a package may be a Map, an object or an archive, and says what was skipped", () => {
  const folder = temporary(files).path;
  succeed(program, ["pack", folder, "--out", join(folder, "delay.zip")]);
  const withBackslashes = new Map(Object.entries(files).map(([path, text]) => [`.\\${path.replace("/", "\\")}`, text]));
  for (const contents of [files, withBackslashes, readFileSync(join(folder, "delay.zip"))]) {
    const report = server.checkPackage(contents);
    assert.deepEqual([report.valid, report.diagnostics, report.skipped.map((one) => one.check)], [true, [], ["scripts"]]);
    assert.match(report.render(), /^note: scripts/);
    assert.equal(server.describePackage(contents)[0].name, "Delay");
  }
  const missing = server.checkPackage({ "plugin.json": `\uFEFF${manifest}` }, "C:\\plugins\\delay\\");
  const { offset, end_offset } = missing.diagnostics.at(-1);
  assert.deepEqual([missing.files[0].path, `\uFEFF${manifest}`.slice(offset, end_offset)], ["C:/plugins/delay/plugin.json", '"lib/main.js"']);
  assert.deepEqual(rulesOf(server.checkPackage({})), ["package-layout"]);
  assert.throws(() => server.describePackage(new Uint8Array(9)), DiagnosticsError);
  assert.throws(() => server.describe("{"), DiagnosticsError);
});

test("the owner's rules see the plugin, and their findings stand beside ours", () => {
  const noTodo = {
    id: "simplewebserver/no-todo",
    severity: "warning",
    help: "finish it",
    *check({ files, readText }) {
      for (const file of files ?? []) if (readText(file).startsWith("// TODO")) yield { file, line: 1, message: "a TODO \x1b is left" };
    },
  };
  const short = { id: "simplewebserver/short", help: "lengthen it", check: (subject) => [{ pointer: "/options/1/id", message: `${subject.manifest.id} ${server.check("{}").errors}` }] };
  const saved = { ...files, "lib/main.js": Buffer.from(`\uFEFF${files["lib/main.js"]}`, "utf16le") };
  const report = server.checkPackage(saved, { name: "delay", rules: [noTodo, short] });
  const found = report.files.flatMap(({ path, diagnostics }) => diagnostics.map((one) => `${path}:${one.line} ${one.severity} ${one.rule}: ${one.message}`));
  assert.deepEqual(found.filter((one) => /short|todo/.test(one)), [
    "delay/plugin.json:13 error simplewebserver/short: delay 3",
    "delay/lib/main.js:1 warning simplewebserver/no-todo: a TODO \\u{1b} is left",
  ]);
  assert.throws(() => server.load(manifest, { rules: [short] }), /simplewebserver\/short/);
  assert.ok(server.load(manifest, { rules: [noTodo, short], allow: ["*/short"] }).valid);
});

test("a rule that fails makes the plugin fail, and says why", () => {
  const overflow = () => overflow() + 1;
  let kept;
  const failures = [
    [() => assert.fail("no \uD800 network"), /no \uFFFD network/],
    [async () => assert.fail("later"), /cannot be asynchronous/],
    [() => ({ message: "alone" }), /list of findings/],
    [() => [{ pointer: "/id" }], /missing field `message`/],
    [(subject) => (kept = subject).read("none.txt"), /`none.txt`: it is not in the package/],
    [overflow, /call stack/],
  ];
  for (const [check, words] of failures) {
    const { valid, diagnostics } = server.checkPackage(files, { rules: [{ id: "simplewebserver/own", help: "", check }] });
    assert.deepEqual([valid, diagnostics.map((one) => one.rule)], [false, ["extension-failed"]]);
    assert.match(diagnostics[0].message, words);
  }
  assert.throws(() => kept.read("plugin.json"), /only while it runs/);
});

test("stored values lie over the defaults, unless they do not fit", () => {
  const [form] = server.describe(manifest).forms;
  assert.deepEqual(form.groups[0].fields.map((field) => field.control.kind), ["checkbox", "floored-number", "dropdown"]);
  const { configuration, rejected, fields } = form.fill({ enabled: false, ms: "25", mode: "gone", other: 1 });
  assert.deepEqual([configuration, rejected], [{ enabled: false, ms: 25, mode: "b" }, ["mode"]]);
  assert.deepEqual(fields.map((field) => field.enabled), [true, false, false]);
  assert.deepEqual(structuredClone(form).id, "settings");
});

test("a field is shown and required by the values of others, in the package's language", () => {
  const configFields = [
    { key: "proxy", title: "@proxy", type: "switch", defaultValue: "false" },
    { key: "address", title: "Address", type: "text", required: true, dependency: { match: { key: "proxy", value: "true" } } },
  ];
  const i18n = { defaultLocale: "en", resources: { en: "en.json", "zh-CN": "zh.json" } };
  const plugin = {
    "manifest.json": JSON.stringify({ id: "org.example.a", name: "A", versionCode: 1, versionName: "1", apiVersion: 4, i18n, configFields }),
    "source.js": "function searchSongs() {}",
    "en.json": '{ "proxy": "Proxy" }',
    "zh.json": '{ "proxy": "代理" }',
  };
  const [{ forms: [form], ...description }] = format("lyrico").describePackage(plugin, { locale: "zh" });
  const printed = ask("describe", "lyrico", ["--output", "json", "--locale", "zh", "."], { cwd: temporary(plugin).path });
  assert.deepEqual([description], JSON.parse(printed.stdout).plugins);
  assert.equal(form.groups[0].fields[0].title, "代理");
  const state = (values) => (({ fields, problems, canSave }) => [fields[1].visible, problems.map((one) => one.key), canSave])(form.fill(values));
  assert.deepEqual([{}, { proxy: true }, { proxy: "true", address: "a" }].map(state), [[false, [], true], [true, ["address"], false], [true, [], true]]);
});
