// The declarations in the TypeScript compiler.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execPath } from "node:process";
import test from "node:test";
import { cases, formats, plugspec } from "./cases.js";

for (const { id } of formats.filter((format) => !format.isLua)) {
  test(`${id}: tsc accepts the valid cases and rejects a wrong one`, (context) => {
    const folder = mkdtempSync(join(tmpdir(), "plugspec-"));
    context.after(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, "manifest.d.ts"), plugspec("schema", id, "--declarations"));
    const write = ([name, value]) => {
      const source = `import type { Manifest } from "./manifest";\nexport const manifest: Manifest = ${JSON.stringify(value)};`;
      writeFileSync(join(folder, `${name}.ts`), source);
      return join(folder, `${name}.ts`);
    };
    // The declarations also give the shapes that a host only expects.
    const hasExpectedShape = ({ name }) => {
      const findings = `../cases/${id}/valid/${name.replace(/\.\w+$/, ".findings")}`;
      return !existsSync(findings) || !/^warning (enum|required|type) /m.test(readFileSync(findings, "utf8"));
    };
    const valid = cases(id, "valid").filter(hasExpectedShape).map(({ name, text }) => [name, JSON.parse(text)]);
    const files = [...valid, ["wrong", { ...valid[0][1], name: 7 }]].map(write);
    const options = ["--strict", "--noEmit", "--lib", "es5", "--typeRoots", folder];
    const { stdout } = spawnSync(execPath, ["node_modules/typescript/bin/tsc", ...options, ...files], { encoding: "utf8" });
    assert.match(stdout, /^[^\n]*wrong\.ts.*'number' is not assignable to type 'string'\.\n$/);
  });
}
