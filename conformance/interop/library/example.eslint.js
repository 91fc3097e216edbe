// For `examples/node-host`, whose own folder needs no linter. `installed.test.js` checks its types.

import js from "@eslint/js";
import globals from "globals";

export default [js.configs.recommended, { languageOptions: { globals: globals.node } }];
