#!/usr/bin/env node
// Starts the program of this system's package, and ends as it does.

import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { constants } from "node:os";

/** @type {NodeJS.Signals[]} */
const FORWARDED = ["SIGHUP", "SIGINT", "SIGTERM"];

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  console.error(`error: ${message}`);
  process.exit(2);
}

/** @returns {string} */
function findProgram() {
  const name = `plugspec-${process.platform}-${process.arch}`;
  const file = process.platform === "win32" ? "plugspec.exe" : "plugspec";
  try {
    return createRequire(import.meta.url).resolve(`${name}/${file}`);
  } catch {
    return fail(`the program for this system is missing: install the package \`${name}\` beside \`plugspec\``);
  }
}

const program = findProgram();
const child = spawn(program, process.argv.slice(2), { stdio: "inherit" });
for (const signal of FORWARDED) {
  process.on(signal, () => child.kill(signal));
}
child.on("error", (error) => fail(`cannot start \`${program}\`: ${error.message}`));
child.on("exit", (code, signal) => {
  // The code stands if Node.js ignores the signal, as it does SIGPIPE.
  process.exitCode = signal ? 128 + constants.signals[signal] : (code ?? 2);
  if (signal) {
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  }
});
