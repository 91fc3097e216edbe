// What `cargo xtask dist` built, and folders to try it in.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { after } from "node:test";

export const root = join(import.meta.dirname, "../..");
export const target = process.env.PLUGSPEC_TARGET ?? join(root, "target");

export function built(pattern) {
  const names = readdirSync(join(target, "dist")).filter((name) => pattern.test(name));
  assert.notEqual(names.length, 0, `\`cargo xtask dist\` made no ${pattern}`);
  return names.map((name) => join(target, "dist", name));
}

export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "plugspec-"));
  after(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export function run(program, words, options = {}) {
  const { error, status, stdout, stderr } = spawnSync(program, words, { encoding: "utf8", maxBuffer: 1 << 28, ...options });
  assert.ifError(error);
  return { status, output: stdout + stderr };
}

export function succeed(program, words, options) {
  const { status, output } = run(program, words, options);
  assert.equal(status, 0, output);
  return output;
}

export function onPath(name) {
  const found = process.env.PATH.split(delimiter).find((folder) => existsSync(join(folder, name)));
  assert.ok(found, `\`${name}\` is not installed`);
  return join(found, name);
}
