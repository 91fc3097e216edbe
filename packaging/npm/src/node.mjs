// `import` gives what `require` does, so that a program with both loads the engine once.

import { createRequire } from "node:module";

export const { DiagnosticsError, compile, format, init } = createRequire(import.meta.url)("./node.cjs");
