// What `pack` writes, in the readers that the hosts use.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { env } from "node:process";
import test from "node:test";
import { plugspec } from "./cases.js";

const FILES = {
  "plugin.json": JSON.stringify({ id: "greeter", name: "Greeter", script: "index.js" }),
  "index.js": 'module.exports = { onRequest: () => require("greeting") };\n',
  "node_modules/greeting/index.js": 'module.exports = require("../../文本/问候.json");\n',
  "文本/问候.json": '"你好"',
  "empty.txt": "",
};

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

function packed(context) {
  const folder = mkdtempSync(join(tmpdir(), "plugspec-"));
  context.after(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(FILES)) {
    mkdirSync(dirname(join(folder, "greeter", name)), { recursive: true });
    writeFileSync(join(folder, "greeter", name), text);
  }
  plugspec("pack", join(folder, "greeter"), "--out", join(folder, "greeter.zip"));
  return { folder, archive: join(folder, "greeter.zip") };
}

function assertHoldsTheFiles(unpacked) {
  for (const [name, text] of Object.entries(FILES)) {
    assert.equal(readFileSync(join(unpacked, name), "utf8"), text, name);
  }
}

test("Python's zipfile reads an archive, and its checksum is right", (context) => {
  const { folder, archive } = packed(context);
  execFileSync("python3", ["-m", "zipfile", "--extract", archive, join(folder, "out")]);
  assertHoldsTheFiles(join(folder, "out"));
  assert.equal(readFileSync(`${archive}.sha256`, "utf8"), `${sha256(readFileSync(archive))}  greeter.zip\n`);
});

test("Java's ZipInputStream reads an archive", (context) => {
  const { folder, archive } = packed(context);
  mkdirSync(join(folder, "out"));
  // Given no file, `jar` reads standard input with a ZipInputStream.
  execFileSync("jar", ["x"], { cwd: join(folder, "out"), input: readFileSync(archive), env: { ...env, LC_ALL: "C.UTF-8" } });
  assertHoldsTheFiles(join(folder, "out"));
});

test("Node.js loads a plugin that was packed and installed", (context) => {
  const { folder, archive } = packed(context);
  plugspec("install", archive, "--into", join(folder, "plugins"));
  const plugin = createRequire(import.meta.url)(join(folder, "plugins/greeter/index.js"));
  assert.equal(plugin.onRequest(), "你好");
});
