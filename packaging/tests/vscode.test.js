// The installed extension, as a plugin author meets it.

import assert from "node:assert/strict";
import { chmodSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { setTimeout } from "node:timers/promises";
import { withEditor } from "./editor.js";
import { folderWith, root, succeed, target } from "./support.js";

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

/** Retries `check` until it passes, for what the editor does to the disk in its own time. */
async function eventually(check) {
  for (let tries = 1; ; tries++) {
    try {
      return check();
    } catch (error) {
      if (tries === 100) {
        throw error;
      }
      await setTimeout(200);
    }
  }
}

test("a new author writes a manifest from an empty file, renames a setting and follows a path", async () => {
  const folder = folderWith({ "manifest.json": "", "source.js": "function searchSongs() {\n  return [];\n}\n" });
  await withEditor(folder, { isTrusted: true }, async (editor) => {
    const { page } = editor;
    await editor.command("View: Toggle Problems");
    await editor.open("manifest.json");
    await editor.accept("Lyrico plugin", "starter");
    await editor.line('"configFields"').waitFor();
    await editor.keys(["org.example.covers"], "Tab", ["Covers"], "Escape");
    await editor.status("plugspec: Lyrico").waitFor();

    // A second setting, after the first one's closing brace. Its comma is added for us.
    await editor.goTo(15, 1);
    await editor.keys("End", "Enter");
    await editor.accept("{ key, title, type }", "new-item");
    await editor.line('"title": ""').waitFor();
    await editor.keys(["exact"], "Tab", ["Match the artist exactly"], "Tab");
    await editor.suggestions("switch").waitFor();
    await editor.screenshot("choice");
    await editor.suggestions("switch").click();

    await editor.goTo(19, 1);
    await editor.keys("End", "Enter", ['"dep']);
    await editor.accept("dependency");
    await editor.problems("a dependency needs one of the keys").waitFor();
    await editor.fix("Add the missing key `match`", "add-key");
    await editor.problems("no field that holds a value").waitFor();
    await editor.goTo(20, '      "dependency": { "match": { "key": "'.length + 1);
    await editor.accept("artist");
    await editor.problems("no field that holds a value").waitFor({ state: "detached" });

    await editor.keys("ArrowLeft", "ArrowLeft");
    await editor.repeat(() => editor.keys("F2"), page.locator(".rename-box input:focus"));
    await editor.keys(["performer"]);
    await editor.screenshot("rename");
    await editor.keys("Enter");
    await editor.line('"match": { "key": "performer"').waitFor();

    await editor.goTo(19, 9);
    await editor.summon("Show or Focus Hover", page.locator(".monaco-hover", { hasText: "It must be" }).first());
    await editor.screenshot("hover");
    await editor.keys("Escape", "Control+s");
    const saved = await eventually(() => JSON.parse(readFileSync(join(folder, "manifest.json"), "utf8")));
    assert.deepEqual([saved.id, saved.name, saved.configFields[0].key], ["org.example.covers", "Covers", "performer"]);
    const dependency = { match: { key: "performer", value: "" } };
    assert.deepEqual(saved.configFields[1], { key: "exact", title: "Match the artist exactly", type: "switch", dependency });
    succeed(join(target, "dist-stage/vscode/plugspec"), ["check", "--strict", folder]);

    await editor.goTo(7, 15);
    await editor.summon("Open Link", page.locator(".tab.active", { hasText: "source.js" }));
  });
});

test("a new plugin shows nothing twice, has a preview, and explains and allows a rule", async () => {
  const folder = folderWith({ "notes.md": "" });
  await withEditor(folder, { isTrusted: true }, async (editor) => {
    const { page } = editor;
    await editor.command("View: Toggle Problems");
    await editor.command("plugspec: New Plugin");
    await page.locator(".quick-input-list .monaco-list-row", { hasText: "Lyrico" }).waitFor();
    await editor.screenshot("new-plugin");
    await page.locator(".quick-input-list .monaco-list-row", { hasText: "Lyrico" }).click();
    await page.locator(".quick-input-message", { hasText: "Its folder" }).waitFor();
    await editor.keys("Enter");
    await editor.status("plugspec: Lyrico").waitFor();

    await editor.goTo(4, 5);
    const hover = page.locator(".monaco-hover", { hasText: "The name that users see" }).filter({ hasText: "A string" }).first();
    await editor.summon("Show or Focus Hover", hover);
    await editor.screenshot("hover-after-init");
    assert.equal((await hover.innerText()).split("The name that users see").length, 2);
    await editor.keys("Escape", "End", "Enter");
    await editor.suggest(editor.suggestions("author").first());
    assert.equal(await editor.suggestions("author").count(), 1);

    await editor.keys("Escape", ['"colour": 1,'], "Escape");
    await editor.problems("unknown key `colour`").waitFor();
    await editor.problems("unknown key `colour`").getByText("unknown-key").click();
    await editor.line("Silence it with").waitFor();
    await editor.screenshot("explanation");
    await page.locator(".tab", { hasText: "manifest.json" }).click();
    await editor.goTo(5, 6);
    await editor.fix("Allow `unknown-key`", "allow");
    await editor.problems("unknown key `colour`").waitFor({ state: "detached" });
    assert.match(readFileSync(join(folder, "my-plugin/plugspec.toml"), "utf8"), /manifest\.json" = \["unknown-key"\]/);

    await page.locator(".tab", { hasText: "manifest.json" }).click();
    await editor.command("plugspec: Preview");
    const [address] = (await editor.notice("the preview at").innerText()).match(/http:\S+/);
    assert.match(await (await fetch(address)).text(), /<html/);
  });
});

test("a script alone has its findings, a dead server leaves none, and a missing program names the setting", async () => {
  const folder = folderWith({
    "manifest.json": MANIFEST,
    "source.js": "function searchSongs() {\n  return Platform.htpp.getText();\n}\n",
    "own.sh": '#!/bin/sh\necho $$ >"$0.pid"\nexec ./plugspec "$@"\n',
    ".vscode/settings.json": "",
  });
  const program = join(folder, "own.sh");
  chmodSync(program, 0o755);
  writeFileSync(join(folder, ".vscode/settings.json"), JSON.stringify({ "plugspec.program": program }));
  await withEditor(folder, { isTrusted: true }, async (editor) => {
    await editor.command("View: Toggle Problems");
    await editor.open("source.js");
    await editor.problems("htpp").waitFor();
    await editor.screenshot("script");

    rmSync(program);
    process.kill(Number(readFileSync(`${program}.pid`, "utf8")), "SIGKILL");
    await editor.status("plugspec: stopped").waitFor();
    await editor.problems("htpp").waitFor({ state: "detached" });
    await editor.command("plugspec: Restart Server");
    await editor.notice("the setting plugspec.program").waitFor();
    await editor.screenshot("missing-program");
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
