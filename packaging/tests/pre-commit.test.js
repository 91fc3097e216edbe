// The real pre-commit program installs the hook from this checkout, and runs it.

import assert from "node:assert/strict";
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { folderWith, root, run, succeed, target } from "./support.js";

test("the hook checks the changed plugins, and only those", () => {
  const cwd = folderWith({ "site/manifest.json": '{ "name": "A web app", "start_url": "/" }' });
  cpSync(join(root, "examples/plugins"), cwd, { recursive: true });
  const revision = succeed("git", ["rev-parse", "HEAD"], { cwd: root }).trim();
  const settings = { repos: [{ repo: root, rev: revision, hooks: [{ id: "plugspec" }] }] };
  writeFileSync(join(cwd, ".pre-commit-config.yaml"), JSON.stringify(settings));
  succeed("git", ["init"], { cwd });
  succeed("git", ["add", "."], { cwd });

  // These let it build on what `dist --debug` has compiled.
  const triple = succeed("rustc", ["--print", "host-tuple"]).trim().replace("-linux-gnu", "-linux-musl");
  const reuse = {
    CARGO_TARGET_DIR: target,
    MATURIN_PEP517_ARGS: `--profile dev --target ${triple}`,
  };
  const env = { ...process.env, ...reuse, PRE_COMMIT_HOME: folderWith() };
  const hook = (...files) => run(join(target, "tools/python/bin/pre-commit"), ["run", "--files", ...files], { cwd, env });

  const good = hook("lyrics-source/source.js", "site/manifest.json");
  assert.equal(good.status, 0, good.output);
  const bad = hook("with-mistakes/plugin.json");
  assert.equal(bad.status, 1);
  assert.match(bad.output, /duplicate-option/);
  rmSync(join(cwd, "lyrics-source/source.js"));
  assert.match(hook("lyrics-source/manifest.json").output, /missing-file/);
  assert.match(hook("site/manifest.json").output, /missing-file/);
});
