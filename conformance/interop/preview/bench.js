// For `cargo xtask bench preview`: prints how long the page takes to follow a click, and an edit on disk.

import { setTimeout as sleep } from "node:timers/promises";
import * as plugins from "./plugins.js";
import { folderOf, launch, serve } from "./stage.js";

const [CLICKS, EDITS] = [41, 9];

/** One switch, which shows and hides all the other fields. */
function lyrico(count, name) {
  const types = ["text", "password", "number", "switch", "dropdown", "textarea"];
  const dependant = (_, at) => ({
    key: `k${at}`,
    title: `Field ${at}`,
    type: types[at % types.length],
    group: `Group ${Math.floor(at / 20)}`,
    options: at % types.length === 4 ? [{ value: "", label: "None" }, { value: "a", label: "A" }] : undefined,
    dependency: { match: { key: "all", value: "true" } },
  });
  const configFields = [{ key: "all", title: "All", type: "switch" }, ...Array.from({ length: count - 1 }, dependant)];
  return JSON.stringify({ id: "org.example.large", name, versionCode: 1, versionName: "1", apiVersion: 3, configFields });
}

/** Each click has the whole configuration checked against the schema. */
function haloforge(count, name) {
  const kinds = [{ type: "boolean", default: false }, { type: "string", default: "a" }, { type: "integer", maximum: 9, default: 1 }];
  const properties = Object.fromEntries(Array.from({ length: count }, (_, at) => [`k${at}`, kinds[at % kinds.length]]));
  return { ...plugins.haloforge()["manifest.json"], name, settings_schema: { type: "object", properties } };
}

/** In the page: the milliseconds from a click until the frame with the new configuration has been drawn. */
function timeClick() {
  return new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    });
    observer.observe(document.querySelector(".configuration-panel pre"), { childList: true });
    const start = performance.now();
    document.querySelector("[role=switch]").click();
  });
}

const browser = await launch();
const rows = [];
for (const [label, manifest, count] of [["Lyrico", lyrico, 5], ["Lyrico", lyrico, 500], ["JSON Schema", haloforge, 500]]) {
  const folder = folderOf({ "manifest.json": manifest(count, "Large"), "source.js": "function searchSongs() {}" });
  const [server, page] = [await serve(folder.path), await browser.newPage()];
  await page.goto(server.address);
  await page.locator("#findings-title").waitFor();
  rows.push({ label: `${label}, ${count} fields`, manifest, count, folder, server, page, clicks: [], edits: [] });
}
for (let round = 0; round < CLICKS; round++) {
  for (const { page, clicks } of rows) clicks.push(await page.evaluate(timeClick));
}
for (let round = 0; round < EDITS; round++) {
  for (const { manifest, count, folder, page, edits } of rows) {
    // So that the edits fall at different moments between two polls.
    await sleep(round * 31);
    const start = performance.now();
    folder.write("manifest.json", manifest(count + 1 - (round % 2), `Edit ${round}`));
    await page.waitForFunction((title) => document.title.startsWith(title), `Edit ${round}`);
    edits.push(performance.now() - start);
  }
}

const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];
const shown = (time) => `${time.toFixed(0)} ms`;
for (const { label, folder, server, clicks, edits } of rows) {
  const ratio = `${(median(clicks) / median(rows[0].clicks)).toFixed(1)}×`;
  console.log(`| ${[label, shown(median(clicks)), ratio, shown(Math.max(...clicks)), shown(Math.max(...edits))].join(" | ")} |`);
  await server.stop();
  folder.remove();
}
await browser.close();
