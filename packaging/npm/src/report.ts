// Reports as users get them.

import type * as api from "./api.js";
import type { Content } from "./arguments.js";
import type { Verdict } from "./calls.js";
import { Exhausted } from "./engine.js";

const SKIPPED: Record<api.Skipped["check"], string> = {
  archives: "the catalogue was not compared with its archives; the `plugspec` program does that",
  binaries: "native libraries and WebAssembly components were not read; the `plugspec` program checks them",
  "code-pages": "the file's code page was not named; in Node, or with the `plugspec` program, it is",
  "computed-lua": "computed Lua was not run; the `plugspec` program runs it",
  scripts: "scripts were searched for names, but not parsed; the `plugspec` program checks that they load",
  "settings-schemas": "a schema of settings was not checked; import `plugspec` in place of `plugspec/formats`",
  "yaml-and-toml": "the file was not read as YAML or TOML; import `plugspec` in place of `plugspec/formats`",
};

// eslint-disable-next-line no-control-regex -- the engine has escaped every other control character
const COLOUR = /\x1b\[[0-9;]*m/g;

function notes(skipped: readonly api.Skipped[]): string {
  return skipped.map(({ message }) => `note: ${message}\n`).join("");
}

/** The findings of a report, with colours. */
type Rendering = () => string;

export class Report implements api.Report {
  readonly path: string;
  readonly format: string;
  readonly valid: boolean;
  readonly errors: number;
  readonly warnings: number;
  readonly diagnostics: api.Diagnostic[];
  readonly omitted: number;
  readonly skipped: api.Skipped[];
  readonly #rendering: Rendering | string;

  /** `source` is what the file was given as. */
  constructor(verdict: Verdict, source?: Content, rendering: Rendering | string = verdict.rendered ?? "") {
    this.path = verdict.path;
    this.format = verdict.format;
    this.valid = verdict.errors === 0;
    this.errors = verdict.errors;
    this.warnings = verdict.warnings;
    this.diagnostics = verdict.diagnostics;
    this.omitted = verdict.omitted;
    this.skipped = verdict.skipped.map((check) => ({ check, message: SKIPPED[check] }));
    this.#rendering = rendering;
    if (typeof source === "string" && this.diagnostics.length > 0) countMarks(this.diagnostics, source);
  }

  render({ color = false } = {}): string {
    const coloured = typeof this.#rendering === "string" ? this.#rendering : this.#rendering();
    return (color ? coloured : coloured.replace(COLOUR, "")) + notes(this.skipped);
  }
}

/** The engine's offsets start after any byte-order marks, which a string still has. */
function countMarks(diagnostics: api.Diagnostic[], text: string) {
  let marks = 0;
  while (text[marks] === "\uFEFF") marks++;
  for (const place of marks > 0 ? diagnostics.flatMap((one) => [one, ...one.labels]) : []) {
    place.offset += marks;
    place.end_offset += marks;
  }
}

export class PackageReport implements api.PackageReport {
  readonly valid: boolean;
  readonly errors: number;
  readonly warnings: number;
  readonly diagnostics: api.Diagnostic[];
  readonly skipped: api.Skipped[];

  constructor(readonly files: Report[]) {
    this.errors = files.reduce((sum, file) => sum + file.errors, 0);
    this.warnings = files.reduce((sum, file) => sum + file.warnings, 0);
    this.valid = this.errors === 0;
    this.diagnostics = files.flatMap((file) => file.diagnostics);
    const byCheck = new Map(files.flatMap((file) => file.skipped).map((one) => [one.check, one]));
    this.skipped = [...byCheck.values()];
  }

  render(options?: { color?: boolean }): string {
    return this.files.map((file) => file.render(options)).join("");
  }
}

export class DiagnosticsError extends Error {
  declare readonly diagnostics: api.Diagnostic[];
  declare readonly reports: Report[];

  constructor(reports: Report[]) {
    super(reports.map((report) => report.render()).join("").trimEnd());
    // Not enumerable, or an uncaught error would print all of it a second time.
    Object.defineProperties(this, {
      name: { value: "DiagnosticsError" },
      diagnostics: { value: reports.flatMap((report) => report.diagnostics) },
      reports: { value: reports },
    });
  }
}

export function blank(path: string, format: string): Verdict {
  return { path, format, errors: 0, warnings: 0, diagnostics: [], omitted: 0, skipped: [] };
}

const LIMITS = {
  stack: ["nesting-limit", "the stack of the JavaScript engine", "flatten the structure, or the references of the schema"],
  memory: ["size-limit", "the memory that the library may use", "move bulky content into files of its own"],
} as const;

/** The report on a file that has exhausted the engine. Any other error is thrown again. */
export function pastLimit(error: unknown, path: string, format: string): Report {
  if (!(error instanceof Exhausted)) throw error;
  const [rule, resource, help] = LIMITS[error.resource];
  const message = `checking this takes more than ${resource}`;
  const place = { line: 1, column: 1, end_line: 1, end_column: 1, offset: 0, end_offset: 0 };
  const diagnostic = { rule, severity: "error", message, help, pointer: "", at_key: false, labels: [], fixable: false, ...place };
  const shown = path.replace(/\p{Cc}/gu, "\uFFFD");
  const rendered = `error[${rule}]: ${message}\n --> ${shown}\n  = help: ${help}\n\n`;
  return new Report({ ...blank(path, format), errors: 1, diagnostics: [diagnostic as api.Diagnostic], rendered });
}
