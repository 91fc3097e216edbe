// From `init` to a catalogue, beside git, Cargo and Node's own cryptography.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { execFileSync, spawnSync } from "node:child_process";
import { createHash, generateKeyPairSync, verify } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { env } from "node:process";
import test from "node:test";
import { setImmediate } from "node:timers/promises";
import { runInNewContext } from "node:vm";
import { picker } from "./picker.js";

/** A new folder, and ways to work in it. */
function scratch(context) {
  const home = mkdtempSync(join(tmpdir(), "plugspec-"));
  context.after(() => rmSync(home, { recursive: true }));
  const options = { cwd: home, encoding: "utf8", env: { ...env, CARGO_TARGET_DIR: undefined }, maxBuffer: 1 << 28 };
  const run = (program, ...words) => execFileSync(program, words, { ...options, stdio: "pipe" });
  const program = env.PLUGSPEC ?? "plugspec";
  const write = (files) => {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(home, name)), { recursive: true });
      writeFileSync(join(home, name), content);
    }
  };
  return {
    home,
    run,
    write,
    read: (name) => readFileSync(join(home, name), "utf8"),
    plugspec: (...words) => run(program, ...words),
    report: (...words) => JSON.parse(spawnSync(program, [...words, "--output", "json"], options).stdout),
  };
}

const server = (id) => ({ "plugin.json": JSON.stringify({ id, name: "A", script: "main.js" }), "main.js": "exports.onStart = () => {};" });
const under = (folder, files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

test("Node verifies the signature of a draft", (context) => {
  const { home, write, read, plugspec } = scratch(context);
  const { privateKey, publicKey } = generateKeyPairSync("ed25519");
  write({ "key.txt": privateKey.export({ format: "jwk" }).d });
  plugspec("init", "haloforge", "plugin", "--id", "dev.例子.é");
  plugspec("pack", "plugin", "--out", "dist/a.hfpkg");
  const printed = plugspec("catalog", "dist", "--base-url", ".", "--out", "dist", "--sign", "--key-id", "a", "--key-file", "key.txt");
  assert.ok(printed.includes(Buffer.from(publicKey.export({ format: "jwk" }).x, "base64url").toString("base64")));

  const archive = readFileSync(join(home, "dist/a.hfpkg"));
  const sha256 = createHash("sha256").update(archive).digest("hex");
  const signed = { kind: "plugin", id: "dev.例子.é", version: "0.1.0", sha256, artifact_size: archive.length, min_app_version: "0.8.0" };
  const signature = Buffer.from(JSON.parse(read("dist/draft.json")).version.signature, "base64");
  assert.ok(verify(null, Buffer.from(JSON.stringify(signed)), publicKey, signature));
});

test("every private key that Node exports is a secret, and no public one", (context) => {
  const { write, report } = scratch(context);
  const [secret, harmless] = [{}, {}];
  const kinds = [
    ["rsa", { modulusLength: 2048 }, ["pkcs1", "pkcs8"]],
    ["ec", { namedCurve: "P-256" }, ["sec1", "pkcs8"]],
    ["ec", { namedCurve: "P-521" }, ["sec1", "pkcs8"]],
    ["ed25519", {}, ["pkcs8"]],
  ];
  for (const [number, [kind, options, types]] of kinds.entries()) {
    const { privateKey, publicKey } = generateKeyPairSync(kind, options);
    for (const type of types) {
      const pem = privateKey.export({ type, format: "pem" });
      Object.assign(secret, under(`${number}/${type}`, {
        pem,
        der: privateKey.export({ type, format: "der" }),
        encrypted: privateKey.export({ type, format: "pem", cipher: "aes-128-cbc", passphrase: "word" }),
        json: JSON.stringify({ key: pem }),
        crlf: pem.replaceAll("\n", "\r\n"),
        yaml: `key: |\n${pem.replace(/^/gm, "  ")}`,
        utf16: Buffer.from(`\ufeff${pem}`, "utf16le"),
      }));
    }
    ["pem", "der"].forEach((format) => (harmless[`${number}/public.${format}`] = publicKey.export({ type: "spki", format })));
  }
  write({ ...server("a"), ...secret, ...harmless });
  assert.deepEqual(report("pack", ".", "--list").files.map((file) => file.path).sort(), Object.keys(secret).sort());
});

test("`.plugspecignore` leaves out what git would, and the warning names only what git ignores", (context) => {
  const { write, run, report } = scratch(context);
  const { pick, some } = picker(11);
  const glob = () => pick("", "", "!") + pick("", "", "/", "**/") + some(2, () => pick("a", "b", "名", "*.md", "[ab]", "?", "a b", "c*"), "/") + pick("", "", "/", "/**");
  const ids = Array.from({ length: 300 }, (_, number) => `p${number}`);
  for (const id of ids) {
    const names = Array.from({ length: 4 }, () => pick("", `${some(2, () => pick("a", "b", "名", "cd"), "/")}/`) + pick("x.md", "c", "a b", "z"));
    const ignoring = { ".plugspecignore": some(3, glob, "\n"), ".gitignore": `${some(2, glob, "\n")}\n`, "a/.gitignore": some(2, glob, "\n") };
    write(under(id, { ...server(id), ...Object.fromEntries(names.map((name) => [name, ""])), ...ignoring }));
  }
  write({ ".gitignore": "/p*0/z\ncd/\n" });
  run("git", "init", "--quiet");
  const others = (...flags) => run("git", "ls-files", "-z", "--others", ...flags).split("\0");
  const [kept, ignored] = [others("--exclude-per-directory=.plugspecignore"), others("--ignored", "--exclude-per-directory=.gitignore")];

  const { archives, files } = report("pack", ".", "--each", "--list");
  assert.equal(archives.length, ids.length);
  let warned = 0;
  for (const { folder, entries } of archives) {
    const packed = entries.map((entry) => `${folder}/${entry.name}`).sort();
    assert.deepEqual(packed, kept.filter((path) => path.startsWith(`${folder}/`) && !path.endsWith(".plugspecignore")).sort());
    const expected = packed.filter((path) => ignored.includes(path));
    const message = files.find((file) => file.path === `${folder}/plugin.json`)?.diagnostics[0].message ?? "";
    const named = [...message.matchAll(/`(.*?)`/g)].map(([, name]) => `${folder}/${name}`);
    const isNamed = (path) => named.some((name) => path === name || (name.endsWith("/") && path.startsWith(name)));
    assert.deepEqual(packed.filter(isNamed), / more/.test(message) ? expected.filter(isNamed) : expected, `${folder}: ${message}`);
    warned += Math.sign(named.length);
  }
  assert.ok(warned > 50 && warned < 280, `${warned} warnings`);
});

test("the library that Cargo builds is packed, for a plugin that declares six", (context) => {
  const { write, read, run, plugspec } = scratch(context);
  plugspec("init", "haloforge", "plugin");
  const manifest = JSON.parse(read("plugin/manifest.json"));
  const keys = ["linux", "macos", "windows"].flatMap((system) => [`${system}_x64`, `${system}_arm64`]);
  manifest.entry.native = Object.fromEntries(keys.map((key) => [key, `native/${key}`]));
  const functions = ["plugin_create", "plugin_destroy", "abi_version"].map((name) => `#[no_mangle] pub extern "C" fn _haloforge_${name}() {}`);
  write({
    "plugin/manifest.json": JSON.stringify(manifest),
    "plugin/backend/Cargo.toml": '[package]\nname = "back-end"\nedition = "2021"\n[lib]\ncrate-type = ["cdylib"]\n',
    "plugin/backend/src/lib.rs": functions.join("\n"),
  });
  run("cargo", "build", "--release", "--manifest-path", "plugin/backend/Cargo.toml");
  assert.match(plugspec("pack", "plugin", "--target", run("rustc", "--print", "host-tuple").trim(), "--out", "a.hfpkg"), /back_end/);
  plugspec("check", "--strict", "a.hfpkg");
  assert.match(plugspec("install", "a.hfpkg", "--into", "plugins"), /^installed/);
});

test("each starter uses its setting", async (context) => {
  const { home, read, run, plugspec } = scratch(context);
  ["haloforge", "lyrico", "mydaw", "simplewebserver"].forEach((id) => plugspec("init", id, id, "--name", 'A "\\" 名'));

  const songs = runInNewContext(`${read("lyrico/source.js")}; searchSongs({ keyword: "a", config: { artist: "set" } })`);
  assert.equal(songs[0].artist, "set");

  const headers = [];
  const { onRequest } = createRequire(import.meta.url)(join(home, "simplewebserver/script.js"));
  onRequest({}, { setHeader: (...header) => headers.push(header) }, { greeting: "set" });
  assert.deepEqual(headers, [["X-Greeting", "set"]]);

  const panels = [];
  const window = {
    __TAURI_INTERNALS__: { invoke: async () => ({ greeting: "set" }) },
    __hf_plugin_registry: { register: (_, plugin) => panels.push(plugin.panel) },
  };
  runInNewContext(read("haloforge/frontend/index.js"), { window, console: {} });
  await setImmediate();
  assert.equal(panels[0](), "set");

  run("cargo", "build", "--release", "--manifest-path", "mydaw/backend/Cargo.toml");
  plugspec("check", "--strict", "mydaw");
  const host = `
    local ffi = require("ffi")
    ffi.cdef[[void* create_plugin(float); void plugin_set_param(void*, uint32_t, float);
      void plugin_process(void*, float*, size_t, size_t); char* plugin_info_json();]]
    local library = ffi.load("mydaw/" .. dofile("mydaw/manifest.lua").backend.path)
    local plugin, samples = library.create_plugin(48000), ffi.new("float[2]", 1, 3)
    library.plugin_set_param(plugin, 0, 0.5)
    library.plugin_process(plugin, samples, 1, 2)
    print(("[%s, %s]"):format(samples[1], ffi.string(library.plugin_info_json())))`;
  const [sample, info] = JSON.parse(run("luajit", "-e", host));
  const manifest = JSON.parse(plugspec("show", "mydaw"));
  assert.deepEqual([sample, info.name, info.parameters], [1.5, manifest.name, manifest.parameters]);
});
