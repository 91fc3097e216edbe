// The installed extension, as a plugin author meets it.

import assert from "node:assert/strict";
import { chmodSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { withEditor } from "./editor.js";
import { folderWith, root } from "./support.js";

const read = (path) => readFileSync(join(root, path), "utf8");

const MANIFEST = read("examples/plugins/lyrics-source/manifest.json").replace('{ "key": "proxy", "value"', '{ "key": "proxi", "value"');
const SCHEMA = { properties: { version: { type: "string" }, port: { type: "integer" } } };

test("VS Code shows, completes, fixes and follows findings", async () => {
  const folder = folderWith({
    "manifest.json": MANIFEST,
    "plugspec.toml": '[schemas]\n"server.*" = "rules.json"\n',
    "rules.json": JSON.stringify(SCHEMA),
    "server.yml": "# Keep me.\nversion: 1.10\n",
    "server.json": '{\n  "$schema": "./rules.json",\n  "port": true\n}\n',
    "other.json": '{ "version": 1 }',
  });
  await withEditor(folder, { isTrusted: true }, async (editor) => {
    const { page } = editor;
    await editor.command("View: Toggle Problems");
    await editor.open("manifest.json");

    // A rule between values, at its place.
    await editor.problems("proxi").first().waitFor();
    await editor.problems("[Ln 14, Col 41]").waitFor();

    await editor.problems("source.js").first().waitFor();
    writeFileSync(join(folder, "source.js"), read("examples/plugins/lyrics-source/source.js"));
    await editor.problems("source.js").first().waitFor({ state: "detached" });

    await editor.goTo(14, 44);
    await editor.summon("Show or Focus Hover", page.locator(".monaco-hover", { hasText: "did you mean" }).first());
    await editor.screenshot("finding");
    await page.keyboard.press("Escape");

    await editor.summon("Quick Fix...", page.locator(".action-widget", { hasText: "proxy" }));
    await editor.screenshot("quick-fix");
    await page.keyboard.press("Enter");
    await editor.problems("proxi").first().waitFor({ state: "detached" });

    await editor.goTo(14, 42);
    for (const key of [...Array(5).fill("Delete"), "Control+Space"]) {
      await page.keyboard.press(key);
    }
    // VS Code's own guesses are in quotes.
    const reference = page.locator(".suggest-widget .monaco-list-row", { hasText: /^proxy/ });
    await reference.waitFor();
    await editor.screenshot("completion");
    await reference.click();
    await editor.line('"key": "proxy", "value"').waitFor();

    await editor.open("other.json");
    await editor.open("server.yml");
    await editor.problems("`version` must be a string").waitFor();
    await editor.screenshot("yaml");
    await editor.command("plugspec: Fix All");
    await editor.line('"1.10"').waitFor();
    await editor.problems("`version` must be a string").waitFor({ state: "detached" });

    // The JSON service marks this one, until the file no longer names its schema.
    await editor.open("server.json");
    await editor.problems("Incorrect type").waitFor();
    await editor.problems("`port` must be").waitFor({ state: "detached" });
    await editor.goTo(2, 1);
    await editor.command("Delete Line");
    await editor.problems("`port` must be").waitFor();
    assert.equal(await editor.problems("Incorrect type").count(), 0);
    assert.equal(await page.locator(".markers-panel", { hasText: "other.json" }).count(), 0);
  });
});

for (const isTrusted of [true, false]) {
  test(`a workspace that is ${isTrusted ? "trusted chooses" : "untrusted cannot choose"} the program`, async () => {
    const folder = folderWith({
      "manifest.json": MANIFEST,
      "own.sh": '#!/bin/sh\ntouch "$0.ran"\nexec ./plugspec "$@"\n',
      ".vscode/settings.json": "",
    });
    chmodSync(join(folder, "own.sh"), 0o755);
    writeFileSync(join(folder, ".vscode/settings.json"), JSON.stringify({ "plugspec.program": join(folder, "own.sh") }));
    await withEditor(folder, { isTrusted }, async (editor) => {
      await editor.command("View: Toggle Problems");
      await editor.open("manifest.json");
      await editor.problems("proxi").first().waitFor();
    });
    assert.equal(existsSync(join(folder, "own.sh.ran")), isTrusted);
  });
}
