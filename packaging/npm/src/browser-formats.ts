// `plugspec/formats` in a browser: the small module alone.

import glue from "glue:small";
import { download } from "./loading.js";
import { manifestFormat, shippedFormats } from "./manifests.js";

// Bundlers know this very expression, and copy the file.
const { engine, init } = download("small.wasm", () => new URL("./small.wasm", import.meta.url), glue);

export { DiagnosticsError } from "./report.js";
export { init };
export const format = shippedFormats([engine], manifestFormat);
