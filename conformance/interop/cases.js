// The formats and their cases, as the built program and the repository give them.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { env } from "node:process";

/** @param {string[]} words */
export function plugspec(...words) {
  return execFileSync(env.PLUGSPEC ?? "plugspec", words, { encoding: "utf8", stdio: "pipe" });
}

export const formats = plugspec("formats")
  .trim()
  .split("\n")
  .slice(1)
  .map((row) => ({ id: row.split(" ")[0], isLua: row.includes(".lua") }));

/**
 * The cases that are sound JSON. A valid Lua case stands as the JSON that it means.
 * Those for one release of a host are left out, since editors know of none.
 * @param {string} id
 * @param {"valid" | "invalid"} verdict
 * @returns {{ name: string, text: string }[]}
 */
export function cases(id, verdict) {
  const folder = `../cases/${id}/${verdict}`;
  return readdirSync(folder).filter((name) => !name.includes("@")).flatMap((name) => {
    if (name.endsWith(".lua") && verdict === "valid") {
      return { name, text: plugspec("show", "--format", id, `${folder}/${name}`) };
    }
    const text = readFileSync(`${folder}/${name}`, "utf8");
    return name.endsWith(".json") && isJson(text) ? { name, text } : [];
  });
}

/** @param {string} text */
function isJson(text) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
