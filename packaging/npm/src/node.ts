// `plugspec` in Node, which reads each module when it is first needed.

import codePagesGlue from "glue:code-pages";
import fullGlue from "glue:full";
import smallGlue from "glue:small";
import { readFileSync } from "node:fs";
import type { CompileOptions } from "./api.js";
import { compile as compileIn } from "./compile.js";
import { Engine } from "./engine.js";
import { shippedFormats } from "./manifests.js";
import { wholeFormat } from "./packages.js";

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

const moduleOf = (name: string) => once(() => new WebAssembly.Module(readFileSync(`${__dirname}/${name}.wasm`)));

const codePages = once(() => {
  const calls = codePagesGlue<{ guess(bytes: Uint8Array): string }>();
  calls.initSync({ module: moduleOf("code-pages")() });
  return calls;
});
const guess = (bytes: Uint8Array) => codePages().guess(bytes);
const small = new Engine(moduleOf("small"), smallGlue, guess);
const full = new Engine(moduleOf("full"), fullGlue, guess);

export { DiagnosticsError } from "./report.js";
export const init = async () => {};
export const format = shippedFormats([small, full], wholeFormat);
export const compile = (schema: unknown, options?: CompileOptions) => compileIn(full, schema, options);
