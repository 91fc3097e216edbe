// Real VS Code, as code-server, with the built extension, in Chromium.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { built, folderWith, onPath, succeed, target } from "./support.js";

const CODE_SERVER = "code-server@4.139.1";
/** code-server needs this Node.js, whose package also has the headers for its native modules. */
const NODE = `node-linux-${process.arch}`;

const SETTINGS = {
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "files.autoSave": "off",
  "json.schemaDownload.enable": false,
  "security.workspace.trust.startupPrompt": "never",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

function install() {
  const prefix = join(target, "tools", CODE_SERVER);
  const [node, done] = [join(prefix, "node_modules", NODE), join(prefix, "installed")];
  const PATH = join(node, "bin") + delimiter + process.env.PATH;
  if (!existsSync(done)) {
    // npm cannot build on what a failed install has left.
    rmSync(prefix, { recursive: true, force: true });
    mkdirSync(prefix, { recursive: true });
    writeFileSync(join(prefix, "package.json"), "{}");
    const words = ["install", "--no-audit", "--no-fund", "--unsafe-perm"];
    succeed("npm", [...words, `${NODE}@24`], { cwd: prefix });
    // code-server tells Node's version from the user agent, and the inherited one is that of `npm test`.
    const env = { ...process.env, PATH, npm_config_nodedir: node, npm_config_user_agent: undefined };
    succeed("npm", [...words, CODE_SERVER], { cwd: prefix, env });
    writeFileSync(done, "");
  }
  return { program: join(prefix, "node_modules/.bin/code-server"), PATH };
}

/** Opens `folder`, calls `use` with the editor, and closes everything. */
export async function withEditor(folder, { isTrusted }, use) {
  const { program, PATH } = install();
  const HOME = folderWith({ ".local/share/code-server/User/settings.json": JSON.stringify(SETTINGS) });
  const env = { HOME, PATH, EXTENSIONS_GALLERY: "{}" };
  succeed(program, ["--install-extension", ...built(/\.vsix$/)], { env });
  const flags = ["--auth", "none", "--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check"];
  const server = spawn(program, isTrusted ? [...flags, "--disable-workspace-trust"] : flags, { env, detached: true });
  const exited = once(server, "exit");
  let browser;
  try {
    const address = await addressOf(server);
    browser = await chromium.launch({ executablePath: onPath("chromium"), args: ["--disable-quic"] });
    const page = await browser.newPage({ viewport: { width: 1100, height: 800 } });
    page.setDefaultTimeout(90_000);
    await page.context().route((url) => !url.href.startsWith(address), (route) => route.abort());
    await page.goto(`${address}?folder=${encodeURIComponent(folder)}`);
    await page.locator(".explorer-item").first().waitFor();
    const editor = new Editor(page);
    await use(editor).catch(async (error) => {
      await editor.screenshot("failure");
      throw error;
    });
  } finally {
    await browser?.close();
    process.kill(-server.pid, "SIGKILL");
    await exited;
  }
}

function addressOf(server) {
  return new Promise((resolve, reject) => {
    let said = "";
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (text) => {
        said += text;
        const found = said.match(/listening on (http:\/\/127\.0\.0\.1:\d+\/)/);
        if (found) {
          resolve(found[1]);
        }
      });
    }
    server.on("exit", () => reject(new Error(`code-server ended:\n${said}`)));
  });
}

class Editor {
  constructor(page) {
    this.page = page;
  }

  async open(name) {
    await this.page.locator(".explorer-item", { hasText: name }).first().dblclick();
    await this.page.locator(".tab.active", { hasText: name }).waitFor();
  }

  async command(title) {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${title}`);
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText: title }).first().click();
  }

  /** Repeats a command until `popup` shows, since a late update of the editor closes it. */
  summon(title, popup) {
    return this.repeat(() => this.command(title), popup);
  }

  /** By its keys, since the palette lacks the command until the server has started. */
  suggest(popup) {
    return this.repeat(() => this.keys("Escape", "Control+Space"), popup);
  }

  async repeat(act, popup) {
    for (let tries = 1; ; tries++) {
      await act();
      try {
        return await popup.waitFor({ timeout: 5000 });
      } catch (error) {
        if (tries === 10) {
          throw error;
        }
      }
    }
  }

  /** Asks for completions, and accepts the one whose label is `label`. */
  async accept(label, screenshot) {
    const row = this.suggestions(label).first();
    await this.suggest(row);
    if (screenshot) {
      await this.screenshot(screenshot);
    }
    await row.click();
  }

  suggestions(label) {
    return this.page.locator(".suggest-widget.visible .monaco-list-row").filter({ has: this.page.getByText(label, { exact: true }) });
  }

  /** Applies the quick fix whose title has `text`. */
  async fix(text, screenshot) {
    const row = this.page.locator(".action-widget .monaco-list-row", { hasText: text });
    await this.summon("Quick Fix...", row);
    if (screenshot) {
      await this.screenshot(screenshot);
    }
    // The menu takes no click until the pointer has moved.
    await this.page.mouse.move(500, 300, { steps: 3 });
    await row.click();
  }

  /** Presses keys by their names, and types the texts that are in lists. */
  async keys(...steps) {
    for (const step of steps) {
      await (Array.isArray(step) ? this.page.keyboard.type(step[0], { delay: 20 }) : this.page.keyboard.press(step));
    }
  }

  status(text) {
    return this.page.locator(".statusbar-item", { hasText: text });
  }

  notice(text) {
    return this.page.locator(".notification-list-item-message", { hasText: text }).first();
  }

  async goTo(line, column) {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(`:${line}:${column}`);
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText: `line ${line}` }).first().click();
  }

  /** The rows of the Problems panel that hold `text`. */
  problems(text) {
    return this.page.locator(".markers-panel .marker-message-details-container", { hasText: text });
  }

  line(text) {
    return this.page.locator(".view-line", { hasText: text });
  }

  screenshot(name) {
    return this.page.screenshot({ path: join(target, "screenshots", `${name}.png`) });
  }
}
