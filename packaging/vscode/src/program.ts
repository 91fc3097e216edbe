// Which program is run, and what is said if it cannot be.

import { execFile } from "node:child_process";
import { basename, isAbsolute, resolve } from "node:path";
import { commands, window, workspace } from "vscode";
import type { ExtensionContext } from "vscode";

const SETTING = "plugspec.program";

export function launch(context: ExtensionContext): { program: string; options: { cwd: string } } {
  // Windows looks for a bare name in the current folder first, so that is never the workspace.
  return { program: findProgram(context), options: { cwd: context.extensionPath } };
}

/** What the program prints. If it fails, the user is told why, and this gives `undefined`. */
export function run(context: ExtensionContext, words: string[]): Promise<string | undefined> {
  const { program, options } = launch(context);
  return new Promise((done) => {
    const finish = (error: Error | null, printed = "", said = "") => {
      if (error) {
        showFailure(program, error, said);
      }
      done(error ? undefined : printed);
    };
    try {
      execFile(program, words, { ...options, timeout: 60_000 }, finish);
    } catch (error) {
      // Node throws for a file that is no program at all.
      finish(error as Error);
    }
  });
}

/** `said` is what the program wrote to standard error. */
export function showFailure(program: string, error: NodeJS.ErrnoException | undefined, said: string): void {
  // An exit code is a number, and a failure to start has a name.
  if (typeof error?.code !== "string" && said.trim()) {
    void window.showErrorMessage(`plugspec: ${said.trim().replace(/^error: /, "")}`);
    return;
  }
  const cause = error?.code === "ENOENT" ? "there is no such program" : (error?.message ?? "it has ended");
  const message = `plugspec cannot run "${program}": ${cause}. Correct the setting ${SETTING}, or clear it to use the extension's own program.`;
  void window.showErrorMessage(message, "Open the Setting").then((choice) => {
    return choice && commands.executeCommand("workbench.action.openSettings", SETTING);
  });
}

function findProgram(context: ExtensionContext): string {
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
