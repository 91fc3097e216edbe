// For the page of `plugspec preview`, whose own folder needs no npm.

import js from "@eslint/js";
import globals from "globals";

export default [js.configs.recommended, { languageOptions: { globals: globals.browser } }];
