// The language server's process, and whether it is well.

import { EventEmitter, extensions, window } from "vscode";
import type { Disposable, ExtensionContext, TextDocument } from "vscode";
import { LanguageClient, State } from "vscode-languageclient/node";
import { Findings } from "./findings";
import { launch, run } from "./program";
import { DOCUMENTS } from "./scope";

/** The command that saves `plugspec.toml` after a quick fix, since the server reads it from disk. */
export const SAVE = "plugspec.save";

/** By syntax, the extension that follows the schema that a file names. */
const OTHER_SERVICES = {
  json: "vscode.json-language-features",
  jsonc: "vscode.json-language-features",
  lua: "sumneko.lua",
  toml: "tamasfe.even-better-toml",
  yaml: "redhat.vscode-yaml",
};

export type Health = "idle" | "starting" | "running" | "stopped";

/** What the server takes a file for. */
export type FileStatus =
  | { role: "manifest" | "part"; format: string; host: string; manifest: string }
  | { role: "schema" | "settings" }
  | { role: "unchecked"; fault: string };

export class Server implements Disposable {
  health: Health = "idle";
  private client: LanguageClient | undefined;
  private readonly findings = new Findings();
  private readonly output = window.createOutputChannel("plugspec", { log: true });
  private readonly changed = new EventEmitter<void>();
  /** Its health, or its view of a file, may have changed. */
  readonly onDidChange = this.changed.event;

  constructor(private readonly context: ExtensionContext) {}

  async start(): Promise<void> {
    const client = this.newClient();
    this.client = client;
    this.become("starting");
    // The client's own message on a missing program would not say where to name another.
    const isThere = (await run(this.context, ["--version"])) !== undefined;
    if (this.client !== client) {
      return;
    }
    if (!isThere) {
      return this.become("stopped");
    }
    client.onDidChangeState(({ newState }) => {
      if (this.client === client) {
        this.become(newState === State.Running ? "running" : newState === State.Starting ? "starting" : "stopped");
      }
    });
    // The client shows a failure itself.
    await client.start().catch(() => undefined);
  }

  async stop(): Promise<void> {
    const stopping = this.client;
    this.client = undefined;
    // Stopping a server that never started fails, and leaves nothing to do.
    await stopping?.dispose().catch(() => undefined);
    this.become("idle");
  }

  /** `undefined` if the file is nothing to the server, or that does not run. */
  async statusOf(document: TextDocument | undefined): Promise<FileStatus | undefined> {
    if (!document || !this.client || this.health !== "running") {
      return undefined;
    }
    const textDocument = this.client.code2ProtocolConverter.asTextDocumentIdentifier(document);
    const asked = this.client.sendRequest<FileStatus | null>("plugspec/status", { textDocument });
    return (await asked.catch(() => undefined)) ?? undefined;
  }

  dispose(): void {
    [this.findings, this.output, this.changed].forEach((one) => one.dispose());
  }

  private newClient(): LanguageClient {
    const { program, options } = launch(this.context);
    const served = Object.entries(OTHER_SERVICES).filter(([, id]) => extensions.getExtension(id));
    return new LanguageClient("plugspec", "plugspec", { command: program, args: ["lsp"], options }, {
      documentSelector: DOCUMENTS,
      outputChannel: this.output,
      initializationOptions: { servedElsewhere: served.map(([syntax]) => syntax), saveCommand: SAVE },
      middleware: {
        handleDiagnostics: (uri, diagnostics) => {
          this.findings.set(uri, diagnostics);
          this.changed.fire();
        },
      },
    });
  }

  private become(health: Health): void {
    this.health = health;
    if (health !== "running") {
      this.findings.clear();
    }
    this.changed.fire();
  }
}
