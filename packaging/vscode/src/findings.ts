// Shows the server's findings, but for those that VS Code's JSON service already marks.

import { languages, workspace } from "vscode";
import type { Diagnostic, Disposable, Uri } from "vscode";

const JSON_LANGUAGES = ["json", "jsonc"];

export class Findings implements Disposable {
  private readonly shown = languages.createDiagnosticCollection("plugspec");
  private readonly found = new Map<string, Diagnostic[]>();
  private readonly listener = languages.onDidChangeDiagnostics(({ uris }) => uris.forEach((uri) => this.show(uri)));

  set(uri: Uri, diagnostics: Diagnostic[]): void {
    this.found.set(uri.toString(), diagnostics);
    this.show(uri);
  }

  clear(): void {
    this.found.clear();
    this.shown.clear();
  }

  dispose(): void {
    this.listener.dispose();
    this.shown.dispose();
  }

  private show(uri: Uri): void {
    const theirs = ofJsonService(uri);
    const found = this.found.get(uri.toString()) ?? [];
    const wanted = found.filter((ours) => !theirs.some((other) => isSameMistake(ours, other)));
    const current = this.shown.get(uri) ?? [];
    // Setting them raises the event that leads here.
    if (wanted.length !== current.length || wanted.some((one, index) => one !== current[index])) {
      this.shown.set(uri, wanted);
    }
  }
}

function ofJsonService(uri: Uri): Diagnostic[] {
  const document = workspace.textDocuments.find((open) => open.uri.toString() === uri.toString());
  if (!document || !JSON_LANGUAGES.includes(document.languageId)) {
    return [];
  }
  // It names the language as the source of a syntax error, and nothing for a schema's.
  return languages.getDiagnostics(uri).filter(({ source }) => !source || JSON_LANGUAGES.includes(source));
}

function isSameMistake(ours: Diagnostic, other: Diagnostic): boolean {
  if (ours.code === "syntax") {
    // Two parsers seldom stop at the same character.
    return other.source !== undefined;
  }
  return ours.range.start.line === other.range.start.line && ours.range.intersection(other.range) !== undefined;
}
