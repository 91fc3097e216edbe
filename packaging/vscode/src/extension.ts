// Starts the language server when the first file that could be ours is opened.

import { commands, window, workspace } from "vscode";
import type { ExtensionContext, TextDocument } from "vscode";
import { fixAll, newPlugin, save } from "./commands";
import { Preview } from "./preview";
import { mayBeOurs } from "./scope";
import { SAVE, Server } from "./server";
import { Status } from "./status";

let server: Server | undefined;

export function activate(context: ExtensionContext): void {
  const own = new Server(context);
  const preview = new Preview(context, own);
  server = own;

  function startFor(document: TextDocument): void {
    if (own.health === "idle" && mayBeOurs(document, context)) {
      void own.start();
    }
  }

  async function restart(): Promise<void> {
    await own.stop();
    workspace.textDocuments.forEach(startFor);
  }

  const settingsFiles = workspace.createFileSystemWatcher("**/plugspec.toml");
  context.subscriptions.push(
    own,
    preview,
    new Status(own),
    settingsFiles,
    settingsFiles.onDidCreate(() => workspace.textDocuments.forEach(startFor)),
    workspace.onDidOpenTextDocument(startFor),
    workspace.onDidSaveTextDocument(startFor),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("plugspec.program") && restart()),
    commands.registerCommand("plugspec.restart", restart),
    commands.registerCommand("plugspec.fixAll", fixAll),
    commands.registerCommand("plugspec.newPlugin", () => newPlugin(context)),
    commands.registerCommand("plugspec.preview", () => preview.show(window.activeTextEditor?.document)),
    commands.registerCommand(SAVE, save),
  );
  workspace.textDocuments.forEach(startFor);
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
