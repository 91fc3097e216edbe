// The status bar's item: the format of the active file, or that the server is down.

import { StatusBarAlignment, ThemeColor, window } from "vscode";
import type { Disposable } from "vscode";
import type { FileStatus, Server } from "./server";

interface Look {
  text: string;
  tooltip: string;
  command?: string;
  isAlarming?: boolean;
}

const STOPPED: Look = {
  text: "$(error) plugspec: stopped",
  tooltip: "The server does not run, so nothing is checked. Click to start it again.",
  command: "plugspec.restart",
  isAlarming: true,
};
const STARTING: Look = { text: "$(sync~spin) plugspec", tooltip: "The server is starting." };

function lookOf(status: FileStatus): Look {
  switch (status.role) {
    case "manifest":
    case "part":
      return {
        text: `plugspec: ${status.host}`,
        tooltip: `This plugin is checked as the format "${status.format}". Click to preview it.`,
        command: "plugspec.preview",
      };
    case "unchecked":
      return { text: "$(warning) plugspec: not checked", tooltip: status.fault, isAlarming: true };
    default:
      return { text: `plugspec: ${status.role}`, tooltip: "The server checks this file." };
  }
}

export class Status implements Disposable {
  private readonly item = window.createStatusBarItem("plugspec.status", StatusBarAlignment.Right);
  private readonly listeners: Disposable[];
  private updates = 0;

  constructor(private readonly server: Server) {
    this.item.name = "plugspec";
    this.listeners = [server.onDidChange(() => this.update()), window.onDidChangeActiveTextEditor(() => this.update())];
  }

  dispose(): void {
    [this.item, ...this.listeners].forEach((one) => one.dispose());
  }

  private async update(): Promise<void> {
    const update = ++this.updates;
    const status = await this.server.statusOf(window.activeTextEditor?.document);
    if (update !== this.updates) {
      return;
    }
    const look = { idle: undefined, starting: STARTING, running: status && lookOf(status), stopped: STOPPED }[this.server.health];
    if (!look) {
      return this.item.hide();
    }
    const { text, tooltip, command, isAlarming } = look;
    const backgroundColor = isAlarming ? new ThemeColor("statusBarItem.warningBackground") : undefined;
    Object.assign(this.item, { text, tooltip, command, backgroundColor });
    this.item.show();
  }
}
