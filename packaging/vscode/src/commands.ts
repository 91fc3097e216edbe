// The commands that need no state.

import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { Range, Uri, commands, window, workspace } from "vscode";
import type { CodeAction, ExtensionContext } from "vscode";
import { run } from "./program";

const FIX_ALL = "source.fixAll.plugspec";

export async function fixAll(): Promise<void> {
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

export async function save(uri: string): Promise<void> {
  await (await workspace.openTextDocument(Uri.parse(uri))).save();
}

/** Asks for a format and a folder, runs `init`, and opens the manifest. */
export async function newPlugin(context: ExtensionContext): Promise<void> {
  const root = workspace.workspaceFolders?.[0]?.uri.fsPath;
  const settings = root && join(root, "plugspec.toml");
  const config = settings && existsSync(settings) ? ["--config", settings] : [];
  const table = await run(context, ["formats", ...config]);
  if (table === undefined) {
    return;
  }
  const formats = table.trim().split(/\r?\n/).slice(1).map((row) => {
    const [id = "", host = "", files = ""] = row.split(/ {2,}/);
    return { label: host, description: id, file: files.split(", ")[0] ?? "" };
  });
  const format = await window.showQuickPick(formats, { title: "New plugin", placeHolder: "Which host is it for?" });
  const folder = format && (await askForFolder(root));
  if (format && folder && (await run(context, ["init", ...config, format.description, folder])) !== undefined) {
    await window.showTextDocument(Uri.file(join(folder, format.file)));
  }
}

async function askForFolder(root: string | undefined): Promise<string | undefined> {
  if (!root) {
    const chosen = await window.showOpenDialog({ canSelectFiles: false, canSelectFolders: true, openLabel: "Write the plugin here" });
    return chosen?.[0]?.fsPath;
  }
  const prompt = "Its folder, from the top of the workspace. No file is overwritten.";
  const name = await window.showInputBox({ title: "New plugin", prompt, value: "my-plugin" });
  return name === undefined ? undefined : resolve(root, name);
}
