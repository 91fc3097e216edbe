// Which files the server hears of. It decides for itself which of them are ours.

import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { languages } from "vscode";
import type { ExtensionContext, TextDocument } from "vscode";

/** Plain text is there for TOML, which VS Code does not know by itself, and for dotfiles. */
const DATA = ["json", "jsonc", "lua", "plaintext", "toml", "yaml"];
const SCRIPTS = ["javascript", "javascriptreact", "typescript", "typescriptreact"];

export const DOCUMENTS = [
  ...[...DATA, ...SCRIPTS].map((language) => ({ scheme: "file", language })),
  { scheme: "file", pattern: "**/*.{json,jsonc,lua,toml,yaml,yml}" },
];

/** A schema of a format, or a file that names a schema that is no URL. */
const SIGNS = /x-format|(\$schema["']?\s*[:=]|#:schema)\s*["']?(?!https?:)[^\s"']/;

export function mayBeOurs(document: TextDocument, context: ExtensionContext): boolean {
  const { scheme, fsPath } = document.uri;
  if (scheme !== "file" || !languages.match(DOCUMENTS, document)) {
    return false;
  }
  const names: string[] = JSON.parse(readFileSync(context.asAbsolutePath("manifest-names.json"), "utf8"));
  const isData = !SCRIPTS.includes(document.languageId);
  return (
    names.includes(basename(fsPath)) ||
    liesUnder([...names, "plugspec.toml"], dirname(fsPath)) ||
    (isData && (basename(fsPath).includes("schema.") || SIGNS.test(document.getText())))
  );
}

/** Whether `folder`, or one above it, has a file with one of these names. */
function liesUnder(names: string[], folder: string): boolean {
  const isHere = names.some((name) => existsSync(join(folder, name)));
  return isHere || (dirname(folder) !== folder && liesUnder(names, dirname(folder)));
}
