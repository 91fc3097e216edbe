import js from "@eslint/js";
import globals from "globals";

export default [
  // These are plugins for other programs, which define their globals.
  { ignores: ["engines/fixtures/"] },
  js.configs.recommended,
  { files: ["engines/lyrico.js"], languageOptions: { sourceType: "script" } },
  // They run in Node, and send functions to the browser.
  { files: ["library/*.js", "preview/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
