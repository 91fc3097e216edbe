// The same declarations, for `import`.

export * from "./api.js";
