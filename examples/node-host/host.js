// Loads a folder of Simple Web Server plugins with their settings, and calls each that is turned on.
//
//     node host.js plugins settings.json

import { readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { format } from "plugspec";

const plugins = format("simplewebserver");

/** @type {import("plugspec").Rule} */
const hasReadMe = {
  id: "simplewebserver/read-me",
  severity: "warning",
  help: "add a README.md that says what the plugin does",
  check: ({ files }) => (files?.includes("README.md") ? [] : [{ message: "the plugin has no read-me" }]),
};

/** @param {string} folder */
function readFiles(folder) {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
  const files = paths.filter((path) => statSync(join(folder, path)).isFile());
  return new Map(files.map((path) => [path, readFileSync(join(folder, path))]));
}

/**
 * @param {string} folder
 * @param {Record<string, object>} stored Each plugin's settings by its id.
 */
function start(folder, stored) {
  const files = readFiles(folder);
  const report = plugins.checkPackage(files, { name: folder, rules: [hasReadMe] });
  if (report.diagnostics.length > 0) console.error(report.render({ color: process.stderr.isTTY }));
  if (!report.valid) return console.log(`${folder} is not loaded`);

  const { manifest } = plugins.load(readFileSync(join(folder, "plugin.json")));
  const [form] = plugins.describePackage(files)[0].forms;
  // A plugin is off until its user has turned it on.
  const { configuration, rejected } = form.fill({ enabled: false, ...stored[manifest.id] });
  rejected.forEach((key) => console.log(`${manifest.name}: the stored ${key} does not fit, so it has its default`));
  if (!configuration.enabled) return console.log(`${manifest.name} is off`);

  const script = resolve(folder, manifest.script);
  createRequire(script)(script).onStart?.({}, configuration);
}

const [home = "plugins", settings = "settings.json"] = process.argv.slice(2);
const stored = JSON.parse(readFileSync(settings, "utf8"));
for (const entry of readdirSync(home, { withFileTypes: true })) {
  if (entry.isDirectory()) start(join(home, entry.name), stored);
}
