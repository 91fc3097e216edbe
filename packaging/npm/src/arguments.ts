// What callers pass, held to its types. A mistake here is the program's, so it is thrown.

import type { Files, Source } from "./api.js";

/** A source as the engine takes it. */
export type Content = string | Uint8Array;

function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function isSource(value: unknown): value is Source {
  return typeof value === "string" || ArrayBuffer.isView(value) || kindOf(value) === "ArrayBuffer";
}

export function contentOf(source: unknown, what = "a manifest"): Content {
  if (typeof source === "string" || source instanceof Uint8Array) return source;
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (isSource(source)) return new Uint8Array(source as ArrayBuffer);
  throw new TypeError(`${what} must be the text or the bytes of a file, found ${kindOf(source)}`);
}

/** For content that is read again later, when the caller may have changed its own. */
export function copied(content: Content): Content {
  return typeof content === "string" ? content : new Uint8Array(content);
}

/** With `/` between its folders. */
export function portable(path: string): string {
  return path.replaceAll("\\", "/");
}

export function filesOf(files: Files): Map<string, Content> {
  const kind = kindOf(files);
  if (kind !== "Map" && kind !== "Object") {
    throw new TypeError(`files must be a Map or an object of contents by their paths, found ${kind}`);
  }
  const contents = new Map<string, Content>();
  for (const [given, source] of kind === "Map" ? (files as Map<string, Source>) : Object.entries(files)) {
    const [shown, names] = [JSON.stringify(given), portable(String(given)).split("/")];
    if (names[0] === "" || /^[a-z]:$/i.test(names[0]) || names.at(-1) === "") {
      throw new TypeError(`${shown} must be the relative path of a file`);
    }
    const path = names.filter((name) => name !== "" && name !== ".").join("/");
    if (contents.has(path)) throw new TypeError(`${shown} is among the files twice`);
    contents.set(path, contentOf(source, shown));
  }
  return contents;
}

const isString = (value: unknown) => typeof value === "string";
const STRING = ["a string", isString] as const;

/** What each option must be. */
const OPTIONS = {
  name: ["a string that is not empty", (value: unknown) => isString(value) && value !== ""],
  allow: ["a list of rule ids", (value: unknown) => Array.isArray(value) && value.every(isString)],
  hostRelease: STRING,
  rules: ["a list of rules", Array.isArray],
  locale: STRING,
  files: ["a Map or an object", (value: unknown) => typeof value === "object"],
  refMap: ["an object of paths", (value: unknown) => kindOf(value) === "Object" && Object.values(value as object).every(isString)],
  id: STRING,
  dialect: STRING,
  stringFormats: STRING,
  edition: ["1 or 2", (value: unknown) => value === 1 || value === 2],
  lazy: ["true or false", (value: unknown) => typeof value === "boolean"],
} as const;

export type OptionName = keyof typeof OPTIONS;

/** A string stands for the option `name`. */
export function optionsOf<Options extends { name?: string }>(
  given: string | Options | undefined,
  known: readonly OptionName[],
): Options {
  if (given === undefined) return {} as Options;
  if (typeof given === "string" && given !== "") return { name: given } as Options;
  if (kindOf(given) !== "Object") throw new TypeError(`options must be an object or a file's name, found ${kindOf(given)}`);
  for (const [key, value] of Object.entries(given)) {
    if (value === undefined) continue;
    if (!known.includes(key as OptionName)) {
      throw new TypeError(`there is no option \`${key}\` here; there are ${known.join(", ")}`);
    }
    const [wanted, fits] = OPTIONS[key as OptionName];
    if (!fits(value)) throw new TypeError(`\`${key}\` must be ${wanted}`);
  }
  return given as Options;
}
