// The types of `load`, and what `generate` writes for JavaScript hosts.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";
import Ajv from "ajv";
import { program } from "../preview/stage.js";
import { asPrinted, formatOf, ids, inputs, installed, library, root, run, schemaOf, SHIPPED, succeed, tools } from "./support.js";

const cwd = installed.path;
const manifestsOf = (id) => inputs.filter(({ kind, format, path }) => format === id && kind !== "package" && !path.includes("pattern-limit"));
const imported = (name) => import(pathToFileURL(join(cwd, name)));

function typeCheck(files, module = "node16") {
  const flags = ["--strict", "--noEmit", "--exactOptionalPropertyTypes", "--target", "es2022", "--lib", "es2022", "--module", module];
  const { stdout } = run(join(tools, ".bin/tsc"), [...flags, ...files], { cwd });
  assert.equal(stdout.slice(0, 3000), "");
}

function loadedValues({ load }, paths) {
  return paths.flatMap((path) => {
    try {
      return [JSON.stringify(load(readFileSync(path), basename(path)).manifest)];
    } catch (error) {
      assert.ok(error.diagnostics, error);
      return [];
    }
  });
}

const declared = (values) => values.map((value, number) => `export const value${number}: Manifest = ${value};\n`).join("");

/** Ajv's default mode must take the plain schema. It gives the validator, and what Ajv has warned of. */
function strictly(file) {
  const warnings = [];
  const ajv = new Ajv({ logger: { log() {}, warn: (text) => warnings.push(text), error: (text) => warnings.push(text) } });
  const validate = ajv.compile(JSON.parse(readFileSync(file, "utf8")));
  // No other spelling of a tuple of open length would please it.
  assert.deepEqual(warnings.filter((text) => !text.includes("-tuple")), [], file);
  return validate;
}

test("the types of the shipped formats are exact", () => {
  const source = `
    import { compile, format, type lyrico, type Manifests } from "plugspec";
    import { format as small } from "plugspec/formats";
    import type { Manifest as Written } from "plugspec/editor/lyrico.js";
    const { manifest } = format("lyrico").load("");
    export const entry: string = manifest.entry;
    export const fields: lyrico.Manifest["configFields"] = small("lyrico").load("").manifest.configFields;
    export const copies: boolean = format("mydaw").load("").manifest.copy_on_project_save;
    export const text: string = format("mydaw").fix("");
    for (const option of format("simplewebserver").load("").manifest.options) {
      if (option.type === "select") option.choices.map((choice) => choice.id.length);
      // @ts-expect-error: only some options have a number
      option.default.toFixed();
    }
    // @ts-expect-error: as it is written, a manifest may lack it
    export const written: string = ({} as Written).entry;
    // @ts-expect-error: an alias is respelt
    export const kind: Manifests["stellatune"]["components"][0]["abilities"][0]["kind"] = "output_sink" as "output_sink" | "output-sink";
    // @ts-expect-error: a schema that is read at run time has no type
    compile("").load("").manifest.id;
    // @ts-expect-error: the small module has no packages
    small("lyrico").checkPackage({});`;
  const files = SHIPPED.map((id) => {
    const values = loadedValues(formatOf(id), manifestsOf(id).map(({ path }) => path));
    assert.ok(values.length > 100, id);
    installed.write(`${id}-values.mts`, `type Manifest = import("plugspec").Manifests["${id}"];\n${declared(values)}`);
    return `${id}-values.mts`;
  });
  ["use.mts", "use.cts"].forEach((name) => installed.write(name, source));
  typeCheck([...files, "use.mts", "use.cts"]);
  typeCheck(["use.mts"], "preserve");
});

test("a generated module checks as its schema does, has the types of what it loads, and a plain schema for Ajv", async () => {
  const files = [];
  for (const id of ids) {
    succeed(program, ["generate", schemaOf(id), "--out", "own", "--plain"], { cwd });
    const [own, paths] = [await imported(`own/${id}.mjs`), manifestsOf(id).map(({ path }) => path)];
    const plain = strictly(join(cwd, `own/${id}.plain.schema.json`));
    const withoutFractions = (key, value) => (key === "multipleOf" && !Number.isInteger(value) ? undefined : value);
    const editorSchema = JSON.parse(readFileSync(join(cwd, `own/${id}.schema.json`), "utf8"), withoutFractions);
    const editor = new Ajv({ strict: false, validateFormats: false }).compile(editorSchema);
    for (const path of paths) {
      const [bytes, report] = [readFileSync(path), formatOf(id).check(readFileSync(path), path)];
      assert.deepEqual(asPrinted(own.check(bytes, path)), asPrinted(report));
      if (!/\/\d+-[\w.-]+\.json$/.test(path)) continue;
      const value = JSON.parse(bytes);
      assert.equal(plain(value), editor(value), path);
      assert.ok(plain(value) || !report.valid, path);
    }
    installed.write(`own/${id}-values.mts`, `import { load } from "./${id}.mjs";\ntype Manifest = ReturnType<typeof load>["manifest"];\n${declared(loadedValues(own, paths))}`);
    files.push(`own/${id}-values.mts`);
  }
  typeCheck(files);
  assert.equal(succeed(program, ["schema", "lyrico", "--plain"]), readFileSync(join(cwd, "own/lyrico.plain.schema.json"), "utf8"));
});

test("a module keeps the schema's text and the flags that it was read with, also as CommonJS", () => {
  const schema = { properties: { a: { enum: ["`${a}\\"] }, b: { format: "date" }, c: { $ref: "c.json" } } };
  installed.write("odd/odd.schema.json", schema);
  installed.write("odd/c.json", { minimum: 1, exclusiveMinimum: true });
  succeed(program, ["generate", "odd/odd.schema.json", "--out", "out", "--commonjs", "--dialect", "draft4", "--string-formats", "ignore"], { cwd });
  const { check } = installed.require("./out/odd.cjs");
  const values = [{ a: schema.properties.a.enum[0], b: "soon", c: 2 }, { c: 1 }];
  assert.deepEqual(values.map((value) => check(JSON.stringify(value)).valid), [true, false]);
  installed.write("odd.cts", 'import { load, type Manifest } from "./out/odd.cjs";\nexport const manifest: Manifest = load("").manifest;');
  typeCheck(["odd.cts"]);
});

test("the plain schema loses no valid value where it must leave something out", () => {
  const schema = {
    type: ["object", "string", "integer"],
    properties: { "a.b": { maxLength: 2 }, day: { not: { format: "date" } }, step: { oneOf: [{ multipleOf: 0.1 }, { const: 0.25 }] } },
    patternProperties: { "^a": { type: "string" }, "^\\_": { type: "integer" } },
    additionalProperties: false,
    if: { type: "integer" },
    minimum: 1,
  };
  installed.write("lossy.json", schema);
  installed.write("lossy.plain.json", succeed(program, ["schema", "--schema", "lossy.json", "--plain"], { cwd }));
  const [plain, { check }] = [strictly(join(cwd, "lossy.plain.json")), library.compile(schema)];
  const valid = ["a", 1, { "a.b": "ab", axb: "long" }, { day: "soon" }, { step: 0.3 }, { step: 0.25 }, { _: 1 }];
  valid.forEach((value) => assert.deepEqual([check(JSON.stringify(value)).valid, plain(value)], [true, true], JSON.stringify(value)));
  assert.deepEqual([0, 1.5, [], { "a.b": "long" }, { "a.b": 1 }].filter((value) => plain(value)), []);
});

const store = join(root, "../shared/schemastore");
const every = Number(process.env.PLUGSPEC_STORE_EVERY ?? 15);

test(`the same holds for one of SchemaStore's formats in ${every}`, { skip: !existsSync(store) && "there is no ../shared/schemastore" }, async (t) => {
  const maps = ["https://json.schemastore.org/", "https://www.schemastore.org/"].flatMap((url) => ["--ref-map", `${url}=${store}/schemas`]);
  const filesOf = (verdict, name) => (existsSync(join(store, verdict, name)) ? readdirSync(join(store, verdict, name)).map((file) => join(store, verdict, name, file)) : []);
  const [names, files] = [readdirSync(join(store, "valid")).filter((_, number) => number % every === 0), []];
  for (const name of names) {
    const out = `store/${name}`;
    succeed(program, ["generate", join(store, `schemas/${name}.json`), "--out", out, "--plain", ...maps], { cwd });
    const module = readdirSync(join(cwd, out)).find((file) => file.endsWith(".mjs"));
    const [own, plain] = [await imported(`${out}/${module}`), strictly(join(cwd, out, module.replace(".mjs", ".plain.schema.json")))];
    for (const verdict of ["valid", "invalid"]) {
      filesOf(verdict, name).forEach((path) => assert.equal(own.check(readFileSync(path), path).valid, verdict === "valid", path));
    }
    for (const path of filesOf("valid", name).filter((one) => one.endsWith(".json"))) {
      assert.ok(plain(JSON.parse(readFileSync(path, "utf8"))), path);
    }
    installed.write(`${out}/values.mts`, `import type { Manifest } from "./${module}";\n${declared(loadedValues(own, filesOf("valid", name)))}`);
    files.push(`${out}/values.mts`);
  }
  typeCheck(files);
  t.diagnostic(`${names.length} formats`);
});
