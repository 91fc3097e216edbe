// Which files the server hears of. It decides for itself which of them are ours.

import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { ExtensionContext, TextDocument } from "vscode";

/** Plain text is there for TOML, which VS Code does not know by itself, and for dotfiles. */
const LANGUAGES = ["json", "jsonc", "lua", "plaintext", "toml", "yaml"];

export const DOCUMENTS = [
  ...LANGUAGES.map((language) => ({ scheme: "file", language })),
  { scheme: "file", pattern: "**/*.{json,jsonc,lua,toml,yaml,yml}" },
];

export function mayBeOurs({ uri }: TextDocument, context: ExtensionContext): boolean {
  if (uri.scheme !== "file") {
    return false;
  }
  const names: string[] = JSON.parse(readFileSync(context.asAbsolutePath("manifest-names.json"), "utf8"));
  return names.includes(basename(uri.fsPath)) || hasSettings(dirname(uri.fsPath));
}

function hasSettings(folder: string): boolean {
  return existsSync(join(folder, "plugspec.toml")) || (dirname(folder) !== folder && hasSettings(dirname(folder)));
}
