// Runs `preview` for the plugin of the active file, and opens its page.

import { spawn } from "node:child_process";
import type { ChildProcess } from "node:child_process";
import { createInterface } from "node:readline";
import { Uri, env, window } from "vscode";
import type { Disposable, ExtensionContext, TextDocument } from "vscode";
import { launch, showFailure } from "./program";
import type { Server } from "./server";

export class Preview implements Disposable {
  private running: { manifest: string; child: ChildProcess; address?: string } | undefined;

  constructor(
    private readonly context: ExtensionContext,
    private readonly server: Server,
  ) {}

  async show(document: TextDocument | undefined): Promise<void> {
    const status = await this.server.statusOf(document);
    if (!status || !("manifest" in status)) {
      void window.showInformationMessage("plugspec: open a plugin's manifest or one of its scripts to preview it.");
      return;
    }
    const manifest = Uri.parse(status.manifest).fsPath;
    if (this.running?.manifest !== manifest) {
      this.start(manifest);
    } else if (this.running.address) {
      open(this.running.address);
    }
  }

  dispose(): void {
    this.running?.child.kill();
    this.running = undefined;
  }

  private start(manifest: string): void {
    this.dispose();
    const { program, options } = launch(this.context);
    const child = spawn(program, ["preview", manifest], options);
    const running: typeof this.running = { manifest, child };
    this.running = running;
    let said = "";
    child.stderr.on("data", (text) => (said += text));
    createInterface(child.stdout).once("line", (address) => {
      running.address = address;
      open(address);
    });
    const end = (error?: NodeJS.ErrnoException) => {
      if (this.running === running) {
        this.running = undefined;
        showFailure(program, error, said);
      }
    };
    child.on("error", end).on("close", () => end());
  }
}

function open(address: string): void {
  void window.showInformationMessage(`plugspec: the preview at ${address} follows the plugin's files as you save them.`);
  void env.openExternal(Uri.parse(address));
}
