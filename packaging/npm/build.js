// `node build.js BOUND OUT`: makes the library's files of `src/` and of what wasm-bindgen wrote into BOUND.

import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const [bound, out] = process.argv.slice(2);
const source = join(dirname(fileURLToPath(import.meta.url)), "src");

// Functions of like names have like code, which gzip finds only if they lie close together.
const wasmOpt = createRequire(import.meta.url).resolve("binaryen/bin/wasm-opt");
for (const name of ["code-pages", "full", "small"]) {
  const passes = ["--duplicate-function-elimination", "--reorder-locals", "--reorder-functions-by-name", "--strip-debug", "--strip-target-features"];
  execFileSync(process.execPath, [wasmOpt, join(bound, `${name}_bg.wasm`), ...passes, "-o", join(out, `${name}.wasm`)]);
}

/**
 * wasm-bindgen's glue serves one instance, so it goes into a function. Without a `document`, it leaves the
 * page alone.
 * @type {import("esbuild").Plugin}
 */
const glue = {
  name: "glue",
  setup(bundler) {
    bundler.onResolve({ filter: /^glue:/ }, ({ path }) => ({ namespace: "glue", path: path.slice("glue:".length) }));
    bundler.onLoad({ filter: /./, namespace: "glue" }, ({ path }) => {
      const code = readFileSync(join(bound, `${path}.js`), "utf8");
      return { contents: `export default function (guessCodePage, document) {\n${code}\nreturn wasm_bindgen;\n}` };
    });
  },
};

/** @type {import("esbuild").BuildOptions} */
const common = { absWorkingDir: source, bundle: true, outdir: out, plugins: [glue], target: "es2022" };
await build({ ...common, entryPoints: ["node.ts"], format: "cjs", platform: "node", outExtension: { ".js": ".cjs" } });
await build({ ...common, entryPoints: ["browser.ts", "browser-formats.ts"], format: "esm", minify: true, outExtension: { ".js": ".mjs" } });
for (const name of ["api.d.ts", "api.d.mts", "formats.d.ts", "formats.d.mts", "node.mjs"]) {
  copyFileSync(join(source, name), join(out, name));
}
