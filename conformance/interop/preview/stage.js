// Runs `plugspec preview` on a plugin, and opens its page in Chromium.

import { spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

export const program = process.env.PLUGSPEC ?? "plugspec";

export function launch() {
  const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!executablePath) throw new Error("`chromium` is not installed; install it, or name it in `CHROMIUM`");
  return chromium.launch({ executablePath, args: ["--disable-quic"] });
}

/** A new folder with `files`, in which an object stands for its JSON. */
export function folderOf(files) {
  const path = mkdtempSync(join(tmpdir(), "plugspec-"));
  const write = (name, content) => {
    const isText = typeof content === "string" || Buffer.isBuffer(content);
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), isText ? content : JSON.stringify(content, null, 2));
  };
  Object.entries(files).forEach(([name, content]) => write(name, content));
  return { path, write, remove: () => rmSync(path, { recursive: true }) };
}

/** Starts the program in a plugin's folder, and gives the address that it prints first. */
export async function serve(folder, ...options) {
  const child = spawn(program, ["preview", ".", ...options], { cwd: folder, stdio: ["ignore", "pipe", "pipe"] });
  const [ended, said] = [new Promise((resolve) => child.on("close", resolve)), []];
  child.stderr.on("data", (chunk) => said.push(chunk));
  for await (const address of createInterface({ input: child.stdout })) {
    child.stdout.resume();
    return { address, stop: () => (child.kill(), ended) };
  }
  throw new Error(`it ended with ${await ended} in ${folder}: ${said.join("")}`);
}

/** A new tab. `faults` collects its errors, and each request that would leave the address that it visits. */
export async function tab(context) {
  const [page, faults] = [await context.newPage(), []];
  const visited = [];
  page.setDefaultTimeout(10_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(`a dialog: ${dialog.message()}`) && dialog.dismiss());
  page.on("console", (message) => /Content Security Policy/i.test(message.text()) && faults.push(message.text()));
  await page.route(
    (url) => !visited.includes(`${url.origin}/`),
    (route) => faults.push(`a request for ${route.request().url()}`) && route.abort(),
  );
  const visit = async (address) => {
    visited.push(address);
    await page.goto(address);
    await page.waitForFunction(() => document.getElementById("findings-title"));
  };
  return { page, faults, visit };
}
