// Starts the language server when the first file that could be ours is opened.

import { commands, window, workspace } from "vscode";
import type { CodeAction, ExtensionContext, TextDocument } from "vscode";
import { Range } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { Findings } from "./findings";
import { findProgram } from "./program";
import { DOCUMENTS, mayBeOurs } from "./scope";

const FIX_ALL = "source.fixAll.plugspec";

let client: LanguageClient | undefined;

export function activate(context: ExtensionContext): void {
  const findings = new Findings();
  const outputChannel = window.createOutputChannel("plugspec", { log: true });

  function startFor(document: TextDocument): void {
    if (client || !mayBeOurs(document, context)) {
      return;
    }
    // Windows looks for a bare name in the current folder first, so that is never the workspace.
    const server = { command: findProgram(context), args: ["lsp"], options: { cwd: context.extensionPath } };
    client = new LanguageClient("plugspec", "plugspec", server, {
      documentSelector: DOCUMENTS,
      outputChannel,
      middleware: { handleDiagnostics: (uri, diagnostics) => findings.set(uri, diagnostics) },
    });
    // The client shows a failure itself.
    client.start().catch(() => undefined);
  }

  async function restart(): Promise<void> {
    await deactivate();
    findings.clear();
    workspace.textDocuments.forEach(startFor);
  }

  const settingsFiles = workspace.createFileSystemWatcher("**/plugspec.toml");
  context.subscriptions.push(
    findings,
    outputChannel,
    settingsFiles,
    settingsFiles.onDidCreate(() => workspace.textDocuments.forEach(startFor)),
    workspace.onDidOpenTextDocument(startFor),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("plugspec.program") && restart()),
    commands.registerCommand("plugspec.restart", restart),
    commands.registerCommand("plugspec.fixAll", fixAll),
  );
  workspace.textDocuments.forEach(startFor);
}

export async function deactivate(): Promise<void> {
  const stopping = client;
  client = undefined;
  // Stopping a server that never started fails, and leaves nothing to do.
  await stopping?.dispose().catch(() => undefined);
}

async function fixAll(): Promise<void> {
  const uri = window.activeTextEditor?.document.uri;
  const actions = uri
    ? await commands.executeCommand<CodeAction[]>("vscode.executeCodeActionProvider", uri, new Range(0, 0, 0, 0), FIX_ALL)
    : [];
  const edit = actions[0]?.edit;
  if (edit) {
    await workspace.applyEdit(edit);
  } else {
    window.setStatusBarMessage("plugspec: there is no safe fix in this file", 4000);
  }
}
