// The commands of the GitHub Action and of the pre-commit hook, run as those programs run them.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { env } from "node:process";
import test from "node:test";
import { parse } from "yaml";
import { plugspec } from "./cases.js";

const settings = (path) => parse(readFileSync(`../../${path}`, "utf8"));

function withPlugins(context, ...names) {
  const home = mkdtempSync(join(tmpdir(), "plugspec-"));
  context.after(() => rmSync(home, { recursive: true }));
  names.forEach((name, number) => plugspec("init", "simplewebserver", join(home, name), "--id", `p${number}`));
  return home;
}

test("the Action passes on every line of its inputs", (context) => {
  const home = withPlugins(context, "a b");
  plugspec("init", "stellatune", join(home, "unbuilt"));
  mkdirSync(join(home, "plugspec/bin"), { recursive: true });
  symlinkSync(env.PLUGSPEC, join(home, "plugspec/bin/plugspec"));
  const script = settings("packaging/action/action.yml").runs.steps.at(-1).run;
  const status = (PATHS, ARGUMENTS) => {
    const variables = { ...env, RUNNER_TEMP: home, PATHS, ARGUMENTS };
    return spawnSync("bash", ["-e", "-o", "pipefail", "-c", script], { cwd: home, env: variables }).status;
  };
  assert.equal(status("a b\r\nunbuilt\r\n", ""), 0);
  assert.equal(status("a b\n", "--strict"), 0);
  assert.equal(status("a b\n\nunbuilt", "--allow unknown-key\n--strict\n"), 1);
  assert.equal(status(".", "--strict\r\n--allow missing-*\r\n"), 0);
});

test("the Action saves the program before a check can fail the job", () => {
  const steps = settings("packaging/action/action.yml").runs.steps;
  const [restore, save] = ["restore", "save"].map((name) => steps.find((step) => step.uses?.startsWith(`actions/cache/${name}@`)));
  assert.equal(save.with.path, restore.with.path);
  assert.ok(steps.indexOf(save) < steps.length - 1);
});

test("the hook sees a script that is deleted or moved while another plugin changes", (context) => {
  const cwd = withPlugins(context, "changed", "名 one", "moved", "untouched");
  rmSync(join(cwd, "untouched/script.js"));
  const git = (...words) => execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...words], { cwd, stdio: "pipe" });
  const [, ...words] = settings(".pre-commit-hooks.yaml")[0].entry.split(" ");
  const failing = (variables) => {
    const run = spawnSync(env.PLUGSPEC, [...words, "--output", "json", "changed/script.js"], { cwd, env: { ...env, ...variables } });
    return JSON.parse(run.stdout).files.filter((file) => file.diagnostics.length).map((file) => file.path);
  };
  git("init");
  git("add", ".");
  assert.deepEqual(failing(), []);
  git("commit", "--no-gpg-sign", "-m", "first");
  git("rm", "名 one/script.js");
  git("mv", "moved/script.js", "changed/other.js");
  const broken = ["moved/plugin.json", "名 one/plugin.json"];
  assert.deepEqual(failing(), broken);
  git("commit", "--no-gpg-sign", "-m", "second");
  assert.deepEqual([failing(), failing({ PRE_COMMIT_FROM_REF: "HEAD~", PRE_COMMIT_TO_REF: "HEAD" })], [[], broken]);
});
