// The library in Chromium, and how much it downloads.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import test, { after } from "node:test";
import { launch } from "../preview/stage.js";
import { asPrinted, damaged, ids, inputs, installed, printedReports, schemaOf, SHIPPED } from "./support.js";

const { exports } = JSON.parse(readFileSync(join(installed.home, "package.json"), "utf8"));
const imports = { plugspec: exports["."].default, "plugspec/formats": exports["./formats"].default };
const TYPES = { ".mjs": "text/javascript", ".wasm": "application/wasm" };
let downloaded = 0;
const server = createServer(({ url }, response) => {
  const file = join(installed.home, url.replace("/untyped", ""));
  if (url === "/") return response.setHeader("Content-Type", "text/html").end(`<script type="importmap">${JSON.stringify({ imports })}</script>`);
  if (!existsSync(file)) return response.writeHead(404).end();
  const body = execFileSync("gzip", ["-9"], { input: readFileSync(file), maxBuffer: 1 << 24 });
  downloaded += body.length;
  response.writeHead(200, { "Content-Type": url.startsWith("/untyped") ? "text/plain" : TYPES[extname(url)], "Content-Encoding": "gzip" }).end(body);
}).listen(0, "127.0.0.1");
await once(server, "listening");
const browser = await launch();
after(() => browser.close().then(() => server.close()));

async function inNewPage(work, argument) {
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  downloaded = 0;
  return page.evaluate(work, argument).finally(() => page.close());
}

const manifests = inputs.filter(({ kind, path }, number) => (kind === "case" && !path.includes("pattern-limit")) || (kind === "mutation" && number % 10 === 0));
const sample = [...manifests, ...damaged(manifests.filter(({ kind }) => kind === "mutation"), 300)];
const printed = printedReports(sample);

for (const [entry, limit, maySkip] of [
  ["plugspec", 1_500_000, ["code-pages", "computed-lua"]],
  ["plugspec/formats", 500_000, ["code-pages", "computed-lua", "settings-schemas", "yaml-and-toml"]],
]) {
  test(`${entry} has the program's findings unless it says what it skipped, in under ${limit} bytes`, async (t) => {
    const own = sample.filter(({ format }) => entry === "plugspec" || SHIPPED.includes(format));
    const files = own.map((input) => ({ ...input, base64: readFileSync(input.path, "base64") }));
    const schemas = ids.filter((id) => !SHIPPED.includes(id)).map((id) => [id, readFileSync(schemaOf(id), "utf8")]);
    const reports = await inNewPage(async ({ entry, files, schemas }) => {
      const { compile, format, init } = await import(entry);
      const compiled = new Map(schemas.map(([id, text]) => [id, compile?.(text, { lazy: true })]));
      await Promise.all([init(), init()]);
      return JSON.stringify(files.map(({ format: id, path, release, base64 }) => {
        const bytes = Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
        return (compiled.get(id) ?? format(id)).check(bytes, { name: path, hostRelease: release ?? undefined });
      }));
    }, { entry, files, schemas }).then(JSON.parse);

    const whole = reports.filter((report) => report.skipped.length === 0);
    whole.forEach((report) => assert.deepEqual(asPrinted(report), printed.get(report.path)));
    assert.deepEqual([...new Set(reports.flatMap((report) => report.skipped.map((one) => one.check)))].sort(), maySkip);
    t.diagnostic(`${whole.length} of ${own.length} equal, and the others say what was skipped; ${downloaded} bytes`);
    assert.ok(whole.length > 0.8 * own.length);
    assert.ok(downloaded < limit);
  });
}

test("`init` names what went wrong, and can be tried again", async () => {
  const said = await inNewPage(async () => {
    const { format, init } = await import("plugspec");
    const said = [];
    for (const call of [() => format("lyrico"), () => init("/nowhere.wasm"), () => init("/"), () => init("/lib/small.wasm"), () => init(fetch("/untyped/lib/full.wasm"))]) {
      said.push(await Promise.try(call).then(() => "done", (error) => error.message));
    }
    const files = { "plugin.json": '{ "id": "a", "name": "A", "script": "a.js" }' };
    const rules = [{ id: "simplewebserver/own", help: "", check: ({ readText }) => [{ message: readText("plugin.json").slice(2, 6) }] }];
    return [...said, ...format("simplewebserver").checkPackage(files, { rules }).diagnostics.map((one) => one.message)];
  });
  const expected = [/await init\(\)/, /nowhere\.wasm: status 404/, /is not plugspec's engine/, /is not plugspec's engine/, /^done$/, /^"id"$/, /`a\.js`/];
  assert.equal(said.length, expected.length);
  expected.forEach((words, at) => assert.match(said[at], words));
});
