// The page of `plugspec preview`, in Chromium.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import test, { after, before } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import axe from "axe-core";
import * as plugins from "./plugins.js";
import { folderOf, launch, program, serve, tab } from "./stage.js";

const CORPUS = resolve("../../../shared/corpus");
const SCREENSHOTS = process.env.PLUGSPEC_SCREENSHOTS ?? resolve("../../target/screenshots");
const [WIDE, PHONE] = [{ width: 1100, height: 885 }, { width: 360, height: 740 }];
/** After this many milliseconds, the program no longer reads fresh files once more of its own accord. */
const SETTLING = 2500;

let browser;
before(async () => (browser = await launch()));
after(() => browser?.close());

/** Runs `work` on the page of a plugin, which must then have had no fault. */
function onPage(name, files, work, options = {}) {
  test(name, async (run) => {
    const folder = folderOf(files);
    const server = await serve(folder.path);
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({ viewport: WIDE, reducedMotion: "reduce", permissions, ...options });
    run.after(() => context.close().then(server.stop).then(folder.remove));
    const { page, faults, visit } = await tab(context);
    await visit(server.address);
    await work({ page, folder, server, files, ...tools(page) });
    assert.deepEqual(faults, []);
  });
}

function tools(page) {
  const shown = (form = 0) => page.getByRole("group", { name: "Configuration as JSON" }).nth(form).textContent();
  return {
    field: (label) => page.getByLabel(label, { exact: true }),
    save: (form = 0) => page.getByRole("button", { name: "Save" }).nth(form).click(),
    shown,
    expectConfiguration: (expected, form) => eventually(async () => JSON.parse(await shown(form)), expected),
    expectRows: (titles) => eventually(() => page.locator("legend:visible, .row:visible > .title").allTextContents(), titles),
    expectOutcome: (lines, form = 0) => eventually(() => page.locator(".outcome").nth(form).locator("p, li").allTextContents(), lines),
  };
}

async function eventually(read, expected) {
  for (const deadline = Date.now() + 10_000; ; await sleep(20)) {
    try {
      return assert.deepEqual(await read(), expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Holds the page to the accessibility checker, light and wide, then dark and narrow, and keeps pictures of both. */
async function audit(page, name) {
  await page.evaluate(axe.source);
  for (const [colorScheme, viewport] of [["light", WIDE], ["dark", PHONE]]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(viewport);
    const { violations, passes } = await page.evaluate(() => globalThis.axe.run());
    assert.deepEqual(violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.html)}`), []);
    assert.ok(passes.some((rule) => rule.id === "color-contrast"));
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), viewport.width, "it scrolls sideways");
    await page.screenshot({ path: join(SCREENSHOTS, `${name}-${colorScheme}.png`), fullPage: true });
  }
  await page.emulateMedia({ colorScheme: "light" });
  await page.setViewportSize(WIDE);
}

const LYRICO = { region: "world", server: "", sign_in: "false", token: "", limit: "20", headers: "" };
const BASIC = ["Basic", "Before you start", "Region"];
const SEARCH = ["Search", "Results per page"];

onPage("Lyrico: every kind of field and dependency", plugins.lyrico(), async (tools) => {
  const { page, field, save, shown, expectConfiguration, expectRows, expectOutcome } = tools;
  await expectRows([...BASIC, "Account", "Sign in", ...SEARCH]);
  await expectConfiguration(LYRICO);
  assert.equal(await page.locator("#verdict").textContent(), "No findings");
  assert.equal(await page.locator(".formatted strong").textContent(), "free");
  await eventually(() => page.locator("#heading img").evaluate((image) => image.naturalWidth > 0), true);

  await page.getByRole("switch", { name: "Sign in" }).click();
  await expectRows([...BASIC, "Account", "Sign in", "Token", ...SEARCH]);
  await save();
  await expectOutcome(["The host would not save this:", "Token is required."]);
  assert.ok(await field("Token").evaluate((input) => input === document.activeElement && input.ariaInvalid === "true"));
  await page.evaluate(() => scrollTo(0, 0));
  await page.screenshot({ path: join(SCREENSHOTS, "readme.png") });
  await page.keyboard.type("s3 cret");
  assert.equal(await field("Token").getAttribute("type"), "password");
  await page.getByRole("button", { name: "Show Token" }).click();
  assert.equal(await field("Token").getAttribute("type"), "text");

  await field("Show 3 hidden fields").check();
  await eventually(() => page.locator(".reason:visible").allTextContents(), [
    "Hidden until Region is My own server (now Worldwide).",
    "Hidden until Region is not Worldwide.",
    "Hidden until Region is My own server (now Worldwide) or Results per page is 100 (now 20).",
  ]);
  await audit(page, "lyrico");
  await field("Show 3 hidden fields").uncheck();

  await field("Results per page").fill("-1.0٣0");
  await eventually(() => field("Results per page").inputValue(), "10٣0");
  await field("Results per page").fill("100");
  await expectRows([...BASIC, "Account", "Sign in", "Token", ...SEARCH, "Advanced", "This may be slow"]);
  assert.equal(await page.locator(".formatted td del").textContent(), "near");
  await field("Region").selectOption({ label: "Asia — faster there" });
  await field("Headers").fill("A: 1\nB: 两");
  await field("Region").selectOption({ label: "My own server" });
  await field("Server").fill("  ");
  await save();
  await expectOutcome(["The host would not save this:", "Server is required."]);

  // A hidden field keeps its value, and is not required.
  await field("Region").selectOption({ label: "Worldwide" });
  await field("Sign in").click();
  await save();
  await expectOutcome(["The host would save this."]);
  await expectConfiguration({ ...LYRICO, server: "  ", token: "s3 cret", limit: "100", headers: "A: 1\nB: 两" });
  await page.getByRole("button", { name: "Copy" }).click();
  await eventually(() => page.evaluate(() => navigator.clipboard.readText()), await shown());
  await page.getByRole("button", { name: "Reset" }).click();
  await expectConfiguration(LYRICO);
});

onPage("the keyboard alone fills a form in", plugins.lyrico(), async ({ page, field, expectConfiguration, expectOutcome }) => {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  // The locale, the verdict, the hidden fields, the link and the region.
  await press("Tab", "Tab", "Tab", "Tab", "Tab", "ArrowDown", "Tab", "Space");
  await field("Token").waitFor();
  await press("Tab", "t", "Tab", "Tab", "End", "Home", "x");
  await eventually(() => field("Results per page").inputValue(), "20");
  await press("5", "Enter");
  await expectOutcome(["The host would save this."]);
  await expectConfiguration({ ...LYRICO, region: "asia", sign_in: "true", token: "t", limit: "520" });
});

onPage("another locale keeps what was typed", plugins.lyrico(), async ({ page, field, expectConfiguration, expectRows }) => {
  await field("Results per page").fill("7");
  await field("Locale").selectOption("zh-Hans");
  await expectRows(["Basic", "使用之前", "地区", "账户", "登录", "搜索", "每页结果数"]);
  await eventually(() => page.getByRole("heading", { level: 1 }).textContent(), "港湾歌词");
  assert.deepEqual(await field("地区").locator("option").allTextContents(), ["全球", "亚洲 — faster there", "My own server"]);
  assert.equal(await field("地区").evaluate((input) => input.closest("[lang]").lang), "zh-Hans");
  await expectConfiguration({ ...LYRICO, limit: "7" });
  await audit(page, "lyrico-chinese");
});

onPage("it follows the files, broken and mended", plugins.lyrico(), async (tools) => {
  const { page, folder, files, field, expectConfiguration } = tools;
  const [manifest, notices] = [files["manifest.json"], () => page.locator("#notices").textContent()];
  await field("Results per page").fill("35");
  manifest.configFields.unshift({ key: "added", title: "Added", type: "text", defaultValue: "new" });
  folder.write("manifest.json", manifest);
  await field("Added").waitFor();
  await page.keyboard.type("0");
  await expectConfiguration({ ...LYRICO, added: "new", limit: "350" });

  folder.write("locales/en.json", { ...files["locales/en.json"], limit: "Rows" });
  await field("Rows").waitFor();
  folder.write("source.js", "function searchSongs() { return [; }");
  await page.locator(".finding", { hasText: "source.js:1:34" }).waitFor();
  assert.equal(await notices(), "");
  folder.write("source.js", files["source.js"]);

  const breakages = [
    [() => folder.write("manifest.json", { ...manifest, versionCode: "four" }), '"versionCode": "four",'],
    [() => folder.write("manifest.json", JSON.stringify(manifest, null, 2).slice(0, 300)), "syntax"],
    [() => folder.write("manifest.json", {}), "required"],
    [() => folder.write("manifest.json", ""), "empty-file"],
  ];
  for (const [position, [spoil, sign]] of breakages.entries()) {
    spoil();
    await page.locator(".finding", { hasText: sign }).first().waitFor();
    assert.match(await notices(), /last good form/);
    await field("Added").fill(sign);
    await expectConfiguration({ ...LYRICO, added: sign, limit: "350" });
    if (position === 0) await audit(page, "broken");
  }
  rmSync(join(folder.path, "manifest.json"));
  await page.getByText("neither is nor holds a manifest").waitFor();

  manifest.configFields.shift();
  folder.write("manifest.json", manifest);
  await expectConfiguration({ ...LYRICO, limit: "350" });
  await eventually(async () => [await notices(), await page.locator("#verdict").textContent()], ["", "No findings"]);
});

onPage("it starts on a broken manifest, and outlasts the program", { "plugin.json": '{ "id": "a", "script": ' }, async (tools) => {
  const { page, folder, server, field, expectConfiguration } = tools;
  await page.getByText("The manifest cannot be read.").waitFor();
  Object.entries(plugins.simplewebserver()).forEach(([name, content]) => folder.write(name, content));
  await field("Only below").fill("/kept");
  await server.stop();
  await page.getByText("The program does not answer.").waitFor();
  await field("Log each request").check();
  const again = await serve(folder.path, "--port", new URL(server.address).port);
  await expectConfiguration({ enabled: true, log: true, path: "/kept", delay: 250, speed: "dsl" }).finally(again.stop);
});

const long = plugins.lyrico();
long["manifest.json"].configFields = Array.from({ length: 300 }, (_, at) => ({ key: `k${at}`, title: `Field ${at}`, type: "text", required: at === 250 }));

onPage("saving a long form goes to what is missing", long, async ({ page, field, shown }) => {
  await field("Field 0").press("Enter");
  await page.locator(".problem", { hasText: "Field 250 is required." }).waitFor();
  await page.keyboard.type("found");
  await eventually(async () => JSON.parse(await shown()).k250, "found");
  const isInView = (input) => input.getBoundingClientRect().top >= 0 && input.getBoundingClientRect().bottom <= innerHeight;
  await eventually(() => field("Field 250").evaluate(isInView), true);
  await page.screenshot({ path: join(SCREENSHOTS, "long.png") });
});

onPage("Simple Web Server", plugins.simplewebserver(), async ({ page, field, expectConfiguration }) => {
  await field("Log each request").check();
  await field("Line").selectOption({ label: "Modem" });
  await field("Delay in milliseconds").fill("-7.5");
  await expectConfiguration({ enabled: true, log: true, path: "/api", delay: -8, speed: "modem" });
  await field("Help on Only below").click();
  assert.ok(await page.locator("details b", { hasText: "path" }).isVisible());
  await audit(page, "simplewebserver");
  await field("Delay in milliseconds").fill("");
  await field("Throttle").uncheck();
  await expectConfiguration({ enabled: false, log: true, path: "/api", delay: 0, speed: "modem" });
  assert.ok(await field("Only below").isDisabled());
});

onPage("MyDAW", plugins.mydaw(), async ({ page, field, shown }) => {
  assert.equal(await page.getByRole("slider").count(), 2);
  await field("Feedback").press("ArrowRight");
  await field("Shape").press("End");
  await eventually(shown, '{\n  "7": 0.459,\n  "2": 2\n}');
  assert.deepEqual(await page.locator(".reading").allTextContents(), ["0.46", "2.00"]);
  await audit(page, "mydaw");
});

onPage("a click on Save outlasts a reading of the files", plugins.stellatune(), async ({ page, folder, files, save, expectOutcome }) => {
  const afterAnEdit = async (route) => {
    const reloaded = page.waitForResponse(/\/state/);
    folder.write("plugin.json", `${JSON.stringify(files["plugin.json"])}\n`);
    await reloaded;
    await route.continue();
  };
  await page.route(/\/fill$/, afterAnEdit, { times: 1 });
  await save(0);
  await expectOutcome(["The host would save this."], 0);
});

onPage("Stellatune", plugins.stellatune(), async ({ page, field, save, expectConfiguration, expectRows, expectOutcome }) => {
  await expectRows(["Configuration as JSON", "Timeout", "Cache", "Bit rate", "Tags", "User *"]);
  await expectConfiguration({ cache: false, rate: 128, user: "guest", revision: 2 }, 1);
  await field("Timeout").fill("30");
  await field("Cache").click();
  await field("Tags").fill('["jazz"');
  await field("Bit rate").selectOption({ label: "320" });
  await save(1);
  await page.getByText("The host would not save this:").waitFor();
  assert.match(await page.locator(".outcome ul").textContent(), /^Tags is not JSON.*The schema refuses it: .*rate/);
  await audit(page, "stellatune");
  await field("Tags").fill('["jazz"]');
  await save(1);
  await page.getByText("The host would save this, in spite of:").waitFor();
  await expectConfiguration({ timeout: 30, cache: true, rate: "320", tags: ["jazz"], user: "guest", revision: 2 }, 1);
  await page.getByRole("textbox", { name: "Configuration as JSON" }).fill('{ "feeds": 3 }');
  await save(0);
  await expectOutcome(["The host would save this."], 0);
  await expectConfiguration({ feeds: 3 }, 0);
});

onPage("HaloForge", plugins.haloforge(), async ({ page, field, save, expectConfiguration, expectOutcome }) => {
  await expectConfiguration({ jobs: 4, level: 1, notify: true });
  await field("Jobs").fill("40");
  await save();
  await page.getByText("The host would not save this:").waitFor();
  assert.match(await page.locator(".outcome ul").textContent(), /^Branch is required\.The schema refuses it: .*16/);
  assert.deepEqual(await page.locator("#description dd:has(.badge)").allTextContents(), [
    "review Start any program.",
    "warning It serves the capability theme_read, which is not declared.",
  ]);
  await audit(page, "haloforge");
  await field("Jobs").fill("8");
  await field("Branch *").fill("main");
  await field("Optimisation").selectOption({ label: "2" });
  await field("Notify").click();
  await save();
  await expectOutcome(["The host would save this."]);
  await expectConfiguration({ branch: "main", jobs: 8, level: 2, notify: false });
});

onPage("a format of one's own, whose schema changes", plugins.own(), async ({ page, folder, files, field, expectConfiguration }) => {
  await field("Key").fill("k");
  await expectConfiguration({ key: "k" });
  folder.write("format.schema.json", { ...files["format.schema.json"], required: ["owner"] });
  await page.locator(".finding", { hasText: "owner" }).waitFor();
  folder.write("format.schema.json", "{ no schema");
  await page.locator(".finding", { hasText: "format.schema.json" }).first().waitFor();
  rmSync(join(folder.path, "format.schema.json"));
  await page.getByText("The plugin cannot be shown as it is now").waitFor();
  await sleep(SETTLING);
  folder.write("format.schema.json", files["format.schema.json"]);
  await eventually(() => page.locator("#verdict").textContent(), "No findings");
});

const TRAP = [
  '<script>window.ran = 1</script><img src="x" onerror="window.ran = 1"><img src="https://example.org/a.png" alt="far">',
  '<a href="javascript:window.ran = 1">link</a> [link](javascript:window.ran=1) ![far](https://example.org/b.png)',
  '<svg onload="window.ran = 1"></svg><iframe src="https://example.org/"></iframe><style>body { display: none }</style>',
  '<form id="notices"><input name="body" autofocus onfocus="window.ran = 1"></form><p style="position: fixed">',
].join(" ");
const SHORT_TRAP = "<img src=x onerror=ran=1><script>ran=1</script>";
const TEXT_KEYS = /^(name|title|summary|label|description|group|author|versionName|default|defaultValue)$/;

/** The files with the trap in each text for people, and in a key that a finding will quote. */
function trapped(files) {
  const spoil = (key, value) => {
    if (key === "config_schema_json") return JSON.stringify(JSON.parse(value), spoil);
    if (!TEXT_KEYS.test(key) || typeof value !== "string" || ["dsl", "world", "false", "20"].includes(value)) return value;
    return key === "name" ? SHORT_TRAP : TRAP;
  };
  const entries = Object.entries(files).map(([name, content]) => {
    if (name === "manifest.lua") return [name, content.replace(/"(Echo|Feedback|Tape)"/g, `[[${TRAP}]]`)];
    return [name, /^(manifest|plugin)\.json$/.test(name) ? JSON.stringify({ [SHORT_TRAP]: 1, ...content }, spoil, 2) : content];
  });
  return Object.fromEntries(entries);
}

// Without its security policy, the page has only the sanitiser and its own care to rely on.
for (const format of ["lyrico", "simplewebserver", "mydaw", "stellatune", "haloforge"]) {
  const work = async ({ page, save }) => {
    await page.getByText(/^Show \d hidden field/).evaluateAll((toggles) => toggles.forEach((toggle) => toggle.click()));
    await page.locator("details").evaluateAll((all) => all.forEach((details) => (details.open = true)));
    await save();
    await page.locator(".outcome .notice").first().waitFor();
    assert.match(await page.locator(".row > .title").allTextContents().then(String), /<script>/);
    assert.match(await page.locator("#description").textContent(), /<script>/);
    const active = await page.evaluate(() => {
      const isActive = (element) =>
        element.matches("script, iframe, svg, style, [style]:not(.group > .card), a[href^=javascript], img:not([src^=icon]), .formatted :is(form, input, [id])") ||
        element.getAttributeNames().some((name) => name.startsWith("on"));
      return [...document.body.querySelectorAll("*")].filter(isActive).map((element) => element.outerHTML);
    });
    assert.deepEqual([active, await page.evaluate(() => globalThis.ran)], [[], undefined]);
  };
  onPage(`markup in ${format}'s texts stays inert`, trapped(plugins[format]()), work, { bypassCSP: true });
}

const withSvgIcon = {
  "manifest.json": { ...plugins.haloforge()["manifest.json"], icon: "assets/icon.svg" },
  "assets/icon.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><script>window.ran = 1</script></svg>',
};

onPage("an icon's script does not run, even in a tab of its own", withSvgIcon, async ({ page, server }) => {
  await eventually(() => page.locator("#heading img").evaluate((image) => image.naturalWidth), 8);
  const alone = await page.context().newPage();
  await alone.goto(`${server.address}icon`);
  assert.deepEqual(await alone.evaluate(() => [document.documentElement.localName, globalThis.ran]), ["svg", undefined]);
});

test("every plugin of the corpus is described and previewed", { skip: !existsSync(CORPUS) && `there is no ${CORPUS}` }, async (run) => {
  const folders = readdirSync(CORPUS, { recursive: true }).filter((path) => /^[^/]+\/(in)?valid\/[^/]+$/.test(path));
  const context = await browser.newContext();
  run.after(() => context.close());
  const { page, faults, visit } = await tab(context);
  let forms = 0;
  for (const folder of folders.map((path) => join(CORPUS, path))) {
    const described = JSON.parse(spawnSync(program, ["describe", folder, "--output", "json"]).stdout);
    assert.deepEqual([described.plugins.length, described.failures], [1, []], folder);
    const server = await serve(folder);
    try {
      await visit(server.address);
      const { sections } = described.plugins[0];
      assert.equal(await page.locator("#description h3").count(), sections.length, folder);
      const shown = await page.locator(".configuration-panel pre").allTextContents();
      const told = sections.flatMap((section) => section.statements).flatMap(({ data }) => data?.configuration ?? []);
      assert.deepEqual([shown.map((text) => JSON.parse(text)), faults], [told, []], folder);
      forms += shown.length;
    } finally {
      await server.stop();
    }
  }
  assert.ok(forms > 0);
  run.diagnostic(`${folders.length} plugins with ${forms} forms`);
});
