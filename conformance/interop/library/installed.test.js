// The packed files in each package manager, without a network, and the example host on top.

import assert from "node:assert/strict";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import test from "node:test";
import { installed, project, root, run, succeed, temporary, tools } from "./support.js";

const example = join(root, "examples/node-host");
const PRINTED = "Greeter: the stored times does not fit, so it has its default\nWelcome, Welcome\nQuiet is off\n";
const inNode = (script) => [process.execPath, join(tools, script)];
const [pnpm, yarn1, yarn4] = ["pnpm/bin/pnpm.cjs", "yarn/bin/yarn.js", "@yarnpkg/cli-dist/bin/yarn.js"].map(inNode);

/** The program's package under the name of a system that this is not. */
function packForAnotherSystem() {
  const folder = temporary().path;
  succeed("tar", ["-xf", process.env.PLUGSPEC_PROGRAM_PACKAGE, "package/package.json"], { cwd: folder });
  const file = join(folder, "package/package.json");
  writeFileSync(file, readFileSync(file, "utf8").replaceAll(process.platform, "aix").replaceAll(process.arch, "ppc64"));
  succeed("tar", ["-czf", "plugspec-aix-ppc64-0.tgz", "package"], { cwd: folder });
  return join(folder, "plugspec-aix-ppc64-0.tgz");
}

const packages = [process.env.PLUGSPEC_PACKAGE, process.env.PLUGSPEC_PROGRAM_PACKAGE, packForAnotherSystem()];
const files = packages.map((path) => `./${basename(path)}`);
const managers = {
  npm: { add: ["npm", "install", "--offline", ...files], again: ["npm", "ci", "--offline"], exec: ["npm", "exec", "--offline", "--"] },
  pnpm: { add: [...pnpm, "add", "--offline", ...files], again: [...pnpm, "install", "--offline", "--frozen-lockfile"], exec: [...pnpm, "exec"] },
  "Yarn 1": { add: [...yarn1, "add", "--offline", ...files], again: [...yarn1, "install", "--offline", "--frozen-lockfile"], exec: [...yarn1, "--silent", "exec", "--"] },
  "Yarn 4": { add: [...yarn4, "add", ...files], again: [...yarn4, "install", "--immutable"], exec: [...yarn4, "exec"] },
};

for (const [name, { add, again, exec }] of Object.entries(managers)) {
  test(`${name} installs it offline, and again from its lock file`, () => {
    const [cwd, home] = [temporary().path, temporary().path];
    cpSync(example, cwd, { recursive: true });
    packages.forEach((path) => cpSync(path, join(cwd, basename(path))));
    const env = { PATH: process.env.PATH, HOME: home, YARN_ENABLE_NETWORK: "0", YARN_ENABLE_TELEMETRY: "0", npm_config_update_notifier: "false" };
    const inProject = ([command, ...words]) => succeed(command, words, { cwd, env });
    inProject(add);
    for (const made of ["node_modules", ".yarn", ".pnp.cjs"]) rmSync(join(cwd, made), { recursive: true, force: true });
    inProject(again);
    assert.equal(inProject([...exec, "node", "host.js"]), PRINTED);
    assert.match(inProject([...exec, "plugspec", "check", "--output", "json", "plugins"]), /"errors": ?0/);
  });
}

test("it depends on nothing, runs no script, and tells nothing of the machine that built it", () => {
  const manifest = JSON.parse(readFileSync(join(installed.home, "package.json"), "utf8"));
  assert.deepEqual(Object.keys(manifest).filter((key) => /dependencies|^scripts$|^os$|^cpu$/i.test(key)), []);
  assert.match(readFileSync(join(installed.home, "LICENSE-THIRD-PARTY"), "utf8"), /^chardetng v[^]*^wasm-bindgen v|^wasm-bindgen v[^]*^chardetng v/m);
  assert.equal(run("grep", ["-rlF", "-e", root, "-e", ".cargo/registry", installed.home]).stdout, "");
  assert.ok(installed.require("plugspec/editor/lyrico.schema.json").properties);
});

for (const type of ["module", "commonjs"]) {
  test(`tsc --strict takes the example as a ${type} package, and its output runs`, (t) => {
    const cwd = project().path;
    cpSync(example, cwd, { recursive: true });
    writeFileSync(join(cwd, "package.json"), JSON.stringify({ type }));
    const flags = ["--strict", "--allowJs", "--checkJs", "--module", "node16", "--types", "node", "--typeRoots", join(tools, "@types")];
    succeed(join(tools, ".bin/tsc"), [...flags, "--outDir", "out", "host.js", "plugins/greeter/greeter.cjs"], { cwd });
    assert.equal(readFileSync(join(cwd, "out/host.js"), "utf8").includes('require("plugspec")'), type === "commonjs");
    const oldest = process.env.PLUGSPEC_OLDEST_NODE;
    if (!oldest) t.diagnostic("Node 18 is not tried; name it in `PLUGSPEC_OLDEST_NODE`");
    for (const node of oldest ? [process.execPath, oldest] : [process.execPath]) {
      const { stdout, stderr } = run(node, ["out/host.js"], { cwd });
      assert.equal(stdout, PRINTED, stderr);
      assert.match(stderr, /^warning\[simplewebserver\/read-me\]: the plugin has no read-me\n --> plugins\/quiet\/plugin\.json/);
    }
  });
}
