import js from "@eslint/js";

export default [
  // These are plugins for other programs, which define their globals.
  { ignores: ["engines/fixtures/"] },
  js.configs.recommended,
  { files: ["engines/lyrico.js"], languageOptions: { sourceType: "script" } },
];
