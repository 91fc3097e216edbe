// The packed library, the program, and the inputs that `cargo xtask interop library` has written.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { after } from "node:test";
import { folderOf, program } from "../preview/stage.js";

export const root = join(import.meta.dirname, "../../..");
export const tools = join(import.meta.dirname, "../node_modules");
export const SHIPPED = ["haloforge", "lyrico", "mydaw", "simplewebserver", "stellatune"];

export function run(command, words, options = {}) {
  const { error, status, stdout, stderr } = spawnSync(command, words, { encoding: "utf8", maxBuffer: 1 << 30, ...options });
  assert.ifError(error);
  return { status, stdout, stderr };
}

export function succeed(command, words, options) {
  const { status, stdout, stderr } = run(command, words, options);
  assert.equal(status, 0, `${command} ${words.slice(0, 6).join(" ")}: ${stdout}${stderr}`);
  return stdout;
}

export function temporary(files = {}) {
  const folder = folderOf(files);
  after(folder.remove);
  return folder;
}

/** A project in which the package has been unpacked. */
export function project(files) {
  const folder = temporary(files);
  const home = join(folder.path, "node_modules/plugspec");
  mkdirSync(home, { recursive: true });
  succeed("tar", ["-xf", process.env.PLUGSPEC_PACKAGE, "--strip-components=1"], { cwd: home });
  return { ...folder, home, require: createRequire(join(folder.path, "index.js")) };
}

/** Every instance of WebAssembly that this process makes. One more than there are modules means a trap. */
export const instances = [];
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct: (Instance, parts) => instances[instances.push(new Instance(...parts)) - 1],
});

export const installed = project();
export const library = installed.require("plugspec");

/** Each is `{ kind, format, path, release }`, where the kind is `case`, `mutation` or `package`. */
export const inputs = JSON.parse(readFileSync(join(process.env.PLUGSPEC_INPUTS, "index.json"), "utf8"));
export const ids = [...new Set(inputs.map((input) => input.format))];
export const schemaOf = (id) => join(process.env.PLUGSPEC_INPUTS, id, `${id}.schema.json`);

const formats = new Map();
export function formatOf(id) {
  if (!formats.has(id)) formats.set(id, SHIPPED.includes(id) ? library.format(id) : library.compile(readFileSync(schemaOf(id))));
  return formats.get(id);
}

/** Runs a command of the program for one format. */
export function ask(command, id, words, options) {
  const format = SHIPPED.includes(id) ? ["--format", id] : ["--schema", schemaOf(id)];
  return run(program, [command, ...format, ...words], options);
}

/** The contents of a folder, by their paths in it. */
export function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => statSync(join(folder, path)).isFile());
  return new Map(paths.map((path) => [path, readFileSync(join(folder, path))]));
}

export function groupBy(all, key) {
  const groups = new Map();
  all.forEach((one) => groups.get(key(one))?.push(one) ?? groups.set(key(one), [one]));
  return [...groups.values()];
}

/** A report as `--output json` has it. */
export function asPrinted({ path, format, diagnostics, omitted }) {
  const isPrinted = (key, value) => (key === "offset" || key === "end_offset" ? undefined : value);
  return JSON.parse(JSON.stringify({ path, format, diagnostics, omitted }, isPrinted));
}

/** The program's report on each of some manifests, by its path. */
export function printedReports(manifests) {
  const files = groupBy(manifests, ({ format, release }) => `${format} ${release}`).flatMap((group) => {
    const [{ format, release }] = group;
    const words = ["--output", "json", "--manifest-only", ...(release ? ["--host-release", release] : [])];
    const { status, stdout, stderr } = ask("check", format, [...words, ...group.map(({ path }) => path)]);
    assert.notEqual(status, 2, stderr);
    return JSON.parse(stdout).files;
  });
  return new Map(files.map((file) => [file.path, file]));
}

/** Whole numbers below a bound, from a seed. */
export function seeded(seed) {
  return (bound) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * bound);
  };
}

const SCRAPS = ['"', "'", ",", "{", "}", "[", "]", ":", "=", "\\", "\n", "\r\n", "\t", "// a", "--", "#", "，", "😀", "\0", "&a ", "1e999"];

/** Copies of `count` of the manifests, each damaged or saved in another way. */
export function damaged(manifests, count) {
  const [below, folder] = [seeded(7), temporary().path];
  const wide = (bytes) => Buffer.from(`\uFEFF${bytes}`, "utf16le");
  const inserted = (bytes, scrap, at = below(bytes.length)) => Buffer.concat([bytes.subarray(0, at), Buffer.from(scrap), bytes.subarray(at + below(2))]);
  const withScrap = (bytes) => inserted(bytes, SCRAPS[below(SCRAPS.length)]);
  const harms = [
    withScrap,
    withScrap,
    (bytes) => withScrap(withScrap(bytes)),
    (bytes) => bytes.subarray(0, below(bytes.length)),
    (bytes) => bytes.subarray(below(bytes.length)),
    (bytes) => inserted(bytes, [[0xe9], [0xb8, 0xe8, 0xb4, 0xca], [0x83, 0x76, 0x83, 0x89]][below(3)]),
    (bytes) => Buffer.from(`\uFEFF${bytes}`.replaceAll("\n", "\r\n")),
    wide,
    (bytes) => wide(bytes).swap16(),
  ];
  return Array.from({ length: count }, (_, number) => {
    const original = manifests[below(manifests.length)];
    const path = join(folder, `${number}/${original.path.split("/").at(-1)}`);
    mkdirSync(dirname(path));
    writeFileSync(path, harms[below(harms.length)](readFileSync(original.path)));
    return { ...original, path };
  });
}
