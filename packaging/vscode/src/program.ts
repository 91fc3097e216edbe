// Which program is run.

import { basename, isAbsolute, resolve } from "node:path";
import { workspace } from "vscode";
import type { ExtensionContext } from "vscode";

export function findProgram(context: ExtensionContext): string {
  const bundled = context.asAbsolutePath(process.platform === "win32" ? "plugspec.exe" : "plugspec");
  // VS Code withholds an untrusted workspace's own value, as `package.json` asks.
  const named = workspace.getConfiguration("plugspec").get<string>("program");
  if (!named) {
    return bundled;
  }
  if (isAbsolute(named) || basename(named) === named) {
    return named;
  }
  // Even the user's own relative path would name a file of the workspace.
  const folder = workspace.isTrusted ? workspace.workspaceFolders?.[0] : undefined;
  return folder ? resolve(folder.uri.fsPath, named) : bundled;
}
