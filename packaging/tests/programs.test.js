// The archive, the npm packages and the wheel, installed offline and run without Rust.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import test from "node:test";
import { built, folderWith, root, run, succeed } from "./support.js";

const installers = {
  archive(folder) {
    const [archive] = built(/\.tar\.gz$/);
    succeed("sha256sum", ["--check", `${archive}.sha256`], { cwd: dirname(archive) });
    succeed("tar", ["-xf", archive], { cwd: folder });
    return join(folder, basename(archive, ".tar.gz"), "plugspec");
  },
  npm(folder) {
    installWithNpm(folder, built(/\.tgz$/));
    for (const name of ["lyrico.schema.json", "lyrico.d.ts"]) {
      assert.ok(existsSync(join(folder, "node_modules/plugspec/editor", name)), name);
    }
    return join(folder, "node_modules/.bin/plugspec");
  },
  wheel(folder) {
    succeed("python3", ["-m", "venv", folder]);
    succeed(join(folder, "bin/pip"), ["install", "--no-index", ...built(/\.whl$/)]);
    return join(folder, "bin/plugspec");
  },
};

function installWithNpm(folder, packages) {
  const flags = ["--offline", "--ignore-scripts", "--no-audit", "--cache", join(folder, "cache"), "--prefix", folder];
  succeed("npm", ["install", ...flags, ...packages]);
}

const onlyNode = folderWith();
symlinkSync(process.execPath, join(onlyNode, "node"));
const options = { env: { PATH: onlyNode }, cwd: join(root, "examples/plugins") };
const [, version] = readFileSync(join(root, "Cargo.toml"), "utf8").match(/^version = "(.*)"/m);

test("everything has one version", () => {
  built(/./).forEach((path) => assert.ok(basename(path).includes(`-${version}`), path));
});

for (const [name, install] of Object.entries(installers)) {
  const program = install(folderWith());

  test(`${name}: exit codes and standard input pass through`, () => {
    assert.equal(succeed(program, ["--version"], options), `plugspec ${version}\n`);
    const status = (path) => run(program, ["check", path], options).status;
    assert.deepEqual(["lyrics-source", "with-mistakes", "nowhere"].map(status), [0, 1, 2]);
    const piped = run(program, ["check", "--format", "lyrico", "-"], { ...options, input: '{ "id": 7 }' });
    assert.match(piped.output, /`id` must be a string/);
  });

  for (const signal of ["SIGINT", "SIGTERM"]) {
    test(`${name}: ${signal} ends the program`, async () => {
      const child = spawn(program, ["lsp"], options);
      const request = '{"jsonrpc":"2.0","id":1,"method":"initialize","params":{}}';
      child.stdin.write(`Content-Length: ${request.length}\r\n\r\n${request}`);
      await once(child.stdout, "data");
      child.kill(signal);
      // `close` also waits for whatever else holds the pipes.
      assert.deepEqual(await once(child, "close"), [null, signal]);
    });
  }
}

test("the launcher alone names the package that it lacks", () => {
  const folder = folderWith();
  installWithNpm(folder, built(/^plugspec-\d.*\.tgz$/));
  const { status, output } = run(join(folder, "node_modules/.bin/plugspec"), ["check"], options);
  assert.equal(status, 2);
  assert.ok(output.includes(`plugspec-${process.platform}-${process.arch}`), output);
});

test("the Linux program loads no library of the system, and holds no glibc", { skip: process.platform !== "linux" }, () => {
  const program = installers.archive(folderWith());
  assert.doesNotMatch(succeed("readelf", ["--dynamic", program]), /NEEDED/);
  assert.ok(!readFileSync(program).includes("GLIBC_TUNABLES"));
});

test("every package with the program has the notices of what is in it", () => {
  const listings = [
    ...built(/\.tar\.gz$|^plugspec-[a-z].*\.tgz$/).map((path) => succeed("tar", ["-tf", path])),
    ...built(/\.(whl|vsix)$/).map((path) => succeed("python3", ["-m", "zipfile", "--list", path])),
  ];
  assert.equal(listings.filter((names) => names.includes("LICENSE-THIRD-PARTY") && names.includes("LICENSE-RUST.html")).length, 4);
  const notices = readFileSync(join(dirname(installers.archive(folderWith())), "LICENSE-THIRD-PARTY"), "utf8");
  for (const part of [/^ed25519-dalek v/m, /^oxc_parser v/m, /Lua\.org, PUC-Rio/, /Microsoft Corporation, Daan Leijen/, /Rich Felker/]) {
    assert.match(notices, part);
  }
});
