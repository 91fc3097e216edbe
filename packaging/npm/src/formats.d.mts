// The same declarations, for `import`.

export * from "./formats.js";
