// `plugspec` in a browser: the full module alone.

import glue from "glue:full";
import type { CompileOptions } from "./api.js";
import { compile as compileIn } from "./compile.js";
import { download } from "./loading.js";
import { shippedFormats } from "./manifests.js";
import { wholeFormat } from "./packages.js";

// Bundlers know this very expression, and copy the file.
const { engine, init } = download("full.wasm", () => new URL("./full.wasm", import.meta.url), glue);

export { DiagnosticsError } from "./report.js";
export { init };
export const format = shippedFormats([engine], wholeFormat);
export const compile = (schema: unknown, options?: CompileOptions) => compileIn(engine, schema, options);
