// Our side of a call that reads files and runs the owner's rules.

import type { Finding, Rule, Subject } from "./api.js";
import type { Content } from "./arguments.js";
import type { Caller } from "./calls.js";

const encoder = new TextEncoder();

export class Lender implements Caller {
  /** Each file's path and length. */
  readonly listing: [string, number][] = [];
  readonly #contents: Uint8Array[] = [];

  constructor(files: Map<string, Content>, private readonly rules: readonly Rule[] = []) {
    for (const [path, content] of files) {
      const bytes = typeof content === "string" ? encoder.encode(content) : content;
      this.listing.push([path, bytes.length]);
      this.#contents.push(bytes);
    }
  }

  read(file: number, offset: number, into: Uint8Array): number {
    const bytes = this.#contents[file];
    // Also where a rule has given the buffer away.
    if (offset >= bytes.length) return 0;
    const part = bytes.subarray(offset, offset + into.length);
    into.set(part);
    return part.length;
  }

  judge(rule: number, described: string, read: (path: string, asText: boolean) => Uint8Array): string {
    let isOver = false;
    const readNow = (path: string, asText: boolean) => {
      if (isOver) throw new Error("a rule can read files only while it runs");
      return read(String(path), asText);
    };
    try {
      const subject: Subject = {
        ...JSON.parse(described),
        read: (path) => readNow(path, false),
        readText: (path) => new TextDecoder().decode(readNow(path, true)),
      };
      return toJson({ findings: findingsOf(this.rules[rule].check(subject)) });
    } catch (error) {
      return toJson({ failure: causeOf(error) });
    } finally {
      isOver = true;
    }
  }
}

function findingsOf(result: Iterable<Finding> | undefined): Finding[] {
  if (result instanceof Promise) {
    // Its failure must not end the process.
    result.catch(() => {});
    throw new Error("a rule cannot be asynchronous");
  }
  if (result !== undefined && !(Symbol.iterator in Object(result))) throw new Error("it must return a list of findings");
  return [...(result ?? [])];
}

/** Anything can be thrown, even what cannot be made a string. */
function causeOf(error: unknown): string {
  try {
    return String((error as Error | undefined)?.message ?? error);
  } catch {
    return "it threw something that has no text";
  }
}

/** What the engine needs to know of the rules. */
export function stated(rules: readonly Rule[]): object[] {
  return rules.map((rule) => {
    const { id, help, severity = "error" } = rule ?? {};
    const isWhole = typeof id === "string" && typeof help === "string" && typeof rule.check === "function";
    if (!isWhole) throw new TypeError("a rule needs an `id`, a `help` and a `check` function");
    if (severity !== "error" && severity !== "warning") throw new TypeError(`the severity of ${id} must be error or warning`);
    return { id, help, isError: severity === "error" };
  });
}

/** JSON that Rust can read: half a surrogate pair becomes U+FFFD, as it does in UTF-8. */
export function toJson(value: unknown): string {
  return JSON.stringify(value).replace(/\\\\|\\ud[89a-f]../g, (escape) => (escape === "\\\\" ? escape : "\uFFFD"));
}
