// Inputs at and past every limit, and the memory of many calls.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import { setImmediate as nextTurn } from "node:timers/promises";
import { formatOf, inputs, instances, library, schemaOf } from "./support.js";

const { compile, DiagnosticsError, format } = library;
const memory = () => instances.reduce((bytes, { exports }) => bytes + exports.memory.buffer.byteLength, 0);
const rulesOf = (report) => [...new Set(report.diagnostics.map((one) => one.rule))];
const MEBIBYTE = 1 << 20;

test("100,000 checks keep the memory flat", () => {
  const mutations = inputs.filter(({ kind }, number) => kind === "mutation" && number % 5 === 0);
  const calls = mutations.map(({ format, path }) => [formatOf(format), readFileSync(path), path]);
  const round = (count) => {
    for (let number = 0; number < count; number++) {
      const [{ check, fix, load, checkPackage, fileNames }, bytes, path] = calls[number % calls.length];
      const report = check(bytes, path);
      if (number % 23 !== 0) continue;
      report.render();
      fix(bytes, path);
      attempt(() => load(bytes, path));
      checkPackage({ [fileNames[0]]: bytes }, { rules: [{ id: `${report.format}/own`, help: "", check: ({ read }) => void read(fileNames[0]) }] });
    }
  };
  round(25 * calls.length);
  const before = memory();
  round(100_000);
  assert.equal(memory(), before);
});

const schema = (number) => readFileSync(schemaOf("task"), "utf8").replace("{", `{ "$comment": "${number}",`);

test("1,000 freed schemas keep it flat", () => {
  const round = (count) => {
    for (let number = 0; number < count; number++) {
      const compiled = compile(schema(number));
      assert.ok(!compiled.check("{}").valid);
      compiled.free();
      assert.throws(() => compile(`{ "type": "t${number}" }`), DiagnosticsError);
    }
  };
  round(20);
  const before = memory();
  round(1000);
  assert.equal(memory(), before);
});

test("a schema is freed when it is collected, and not while one of its functions lives", async () => {
  const { check } = compile({ type: "string" });
  const round = async () => {
    for (let number = 0; number < 50; number++) compile(schema(number)).check("{}");
    for (let turn = 0; turn < 3; turn++) await nextTurn().then(globalThis.gc);
  };
  const first = memory();
  await round();
  const [cost, before] = [memory() - first, memory()];
  for (let count = 0; count < 10; count++) await round();
  assert.ok(cost > 0 && memory() - before < cost, `${cost} bytes for one round, and ${memory() - before} for ten more`);
  assert.deepEqual([check('"a"').valid, check("1").valid], [true, false]);
});

function attempt(call) {
  try {
    return call();
  } catch (error) {
    assert.ok(error instanceof DiagnosticsError, error);
    return error;
  }
}

const recursive = compile({
  $ref: "#/$defs/value",
  $defs: {
    value: { anyOf: [{ type: "string" }, { $ref: "#/$defs/list" }, { $ref: "#/$defs/record" }] },
    list: { type: "array", items: { $ref: "#/$defs/value" } },
    record: { type: "object", additionalProperties: { $ref: "#/$defs/value" } },
  },
});
const nested = {
  "a.json": (depth, leaf) => `${'{"a":'.repeat(depth)}${leaf}${"}".repeat(depth)}`,
  "a.jsonc": (depth, leaf) => `${"[/**/".repeat(depth)}${leaf}${",]".repeat(depth)}`,
  "a.lua": (depth, leaf) => `return ${"{a=".repeat(depth)}${leaf}${"}".repeat(depth)}`,
  "a.yaml": (depth, leaf) => `${"- ".repeat(depth)}${leaf}`,
  "b.yaml": (depth, leaf) => `${"[".repeat(depth)}${leaf}${"]".repeat(depth)}`,
  "a.toml": (depth, leaf) => `${Array(depth).fill("a").join(".")} = ${leaf}`,
  "b.toml": (depth, leaf) => `a = ${"[".repeat(depth - 1)}${leaf}${"]".repeat(depth - 1)}`,
};

test("past a limit of the program comes its finding, and nothing traps", () => {
  // This loads the last of the modules.
  recursive.check(Uint8Array.of(0xe9));
  for (const [name, text] of Object.entries(nested)) {
    const most = name.endsWith("toml") ? 70 : 128;
    assert.ok(recursive.load(text(most, '"x"'), name).manifest, name);
    assert.deepEqual(rulesOf(recursive.check(text(most, "1"), name)), ["type"], name);
    for (const { check, fix } of [recursive, format("mydaw")]) {
      for (const depth of [129, 300_000]) {
        assert.deepEqual(rulesOf(check(text(depth, "1"), name)), ["nesting-limit"], `${name} at ${depth}`);
        fix(text(depth, "1"), name);
      }
    }
  }
  const { check, checkPackage, describe } = format("lyrico");
  const largest = `"${"é".repeat(2 * MEBIBYTE - 1)}"`;
  assert.ok(recursive.check(largest).valid);
  for (const source of [`${largest} `, `${largest}😀`, "[".repeat(400 * MEBIBYTE), new Uint8Array(1500 * MEBIBYTE)]) {
    assert.deepEqual([rulesOf(recursive.check(source)), rulesOf(check(source))], [["size-limit"], ["size-limit"]]);
  }
  assert.ok(rulesOf(checkPackage({ "manifest.json": new Uint8Array(1500 * MEBIBYTE) })).includes("size-limit"));
  assert.ok(!checkPackage(new Uint8Array(100 * MEBIBYTE)).valid);
  const flood = format("simplewebserver").check(`{ "options": [${"1,".repeat(2_000_000)}1] }`);
  assert.deepEqual([flood.diagnostics.length, flood.omitted > 1_000_000], [200, true]);
  const aliases = Array.from({ length: 30 }, (_, at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`);
  assert.deepEqual(rulesOf(recursive.check(["a0: &a0 x", ...aliases].join("\n"), "a.yaml")), ["size-limit"]);
  const dependency = `${'{"not":{"condition":'.repeat(60)}{"match":{"key":"a","value":"1"}}${"}}".repeat(60)}`;
  const deepForm = `{"id":"a.b","name":"A","versionCode":1,"versionName":"1","apiVersion":3,"configFields":[{"key":"a","title":"A","type":"text","dependency":${dependency}}]}`;
  assert.equal(describe(deepForm).forms[0].fill({ a: "1" }).fields[0].visible, true);
  assert.equal(instances.length, 3);
});

test("counts beyond 32 bits mean what they do in the program", () => {
  const values = { Length: '"ab"', Items: "[1, 2]", Properties: '{ "a": 1, "b": 2 }', Contains: "[1, 2]" };
  for (const [measure, text] of Object.entries(values)) {
    for (const count of [2 ** 32 - 1, 2 ** 32, 2 ** 32 + 1, 1e30]) {
      const verdicts = ["min", "max"].map((end) => compile({ contains: {}, [end + measure]: count }).check(text).valid);
      assert.deepEqual(verdicts, [false, true], `${measure} ${count}`);
    }
  }
});

test("what exhausts the engine's stack or memory gets a finding, and every format works afterwards", () => {
  const chain = (length) => {
    const link = (_, at) => [`d${at}`, { allOf: [{ $ref: `#/$defs/d${at + 1}` }], minLength: 1 }];
    return { $ref: "#/$defs/d0", $defs: { ...Object.fromEntries(Array.from({ length }, link)), [`d${length}`]: { items: { $ref: "#" } } } };
  };
  const [form] = format("simplewebserver").describe('{ "id": "a", "name": "A", "script": "a.js" }').forms;
  const earlier = recursive.check("1");
  const worksAfterwards = () => {
    assert.deepEqual([recursive.check('"a"').valid, format("mydaw").check("return {}").valid], [true, false]);
    assert.deepEqual(form.fill().configuration, { enabled: true });
    assert.match(earlier.render(), /^error\[type\]/);
  };

  const deep = compile(chain(120));
  const tooDeep = deep.check(nested["a.jsonc"](127, "1"), "a.jsonc");
  assert.deepEqual([tooDeep.valid, rulesOf(tooDeep), deep.check("[1]").valid], [false, ["nesting-limit"], true]);
  assert.match(tooDeep.render(), /stack of the JavaScript engine\n --> a\.jsonc/);
  worksAfterwards();
  const inward = (_, at) => [`d${at}`, { type: "object", properties: { a: { $ref: `#/$defs/d${(at + 1) % 20_000}` } } }];
  const endless = { $ref: "#/$defs/d0", $defs: Object.fromEntries(Array.from({ length: 20_000 }, inward)) };
  assert.deepEqual(rulesOf(attempt(() => compile(endless).load("{}"))), ["nesting-limit"]);
  worksAfterwards();

  const wide = compile({ items: { type: "object", properties: { a: { type: "string", default: "x".repeat(100_000) } } }, type: "array" });
  assert.deepEqual(rulesOf(attempt(() => wide.load(`[${"{},".repeat(20_000)}{}]`))), ["size-limit"]);
  worksAfterwards();
});
