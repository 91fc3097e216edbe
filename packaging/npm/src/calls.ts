// What the modules export. `../engine/src` documents each function.

import type { Diagnostic, Skipped } from "./api.js";

/** The small module lacks the last four. */
export interface Calls {
  prepare(hasCodePages: boolean): void;
  recorded_panic(): string | undefined;
  input_limit(): number;
  reserve(length: number): number;
  shipped(id: string): number;
  release(format: number): void;
  names(format: number): string;
  check(format: number, length: number, name: string, choices?: string): string | undefined;
  render(format: number, length: number, name: string, choices?: string): string;
  load(format: number, length: number, name: string): string;
  fix(format: number, length: number, name: string, allowed: string): Uint8Array | undefined;
  compile(request: string, caller: Caller): string;
  check_package(format: number, contents: string, caller: Caller): string;
  describe(format: number, contents: string, caller: Caller, locale?: string): string;
  fill(format: number, contents: string, caller: Caller, locale: string | undefined, ...form: FormAndValues): string;
}

type FormAndValues = [plugin: number, form: number, values: string];

/** What the full module calls back. Neither function may throw. */
export interface Caller {
  read(file: number, offset: number, into: Uint8Array): number;
  judge(rule: number, subject: string, read: (path: string, asText: boolean) => Uint8Array): string;
}

/** What a module says of one file. */
export interface Verdict {
  path: string;
  format: string;
  errors: number;
  warnings: number;
  diagnostics: Diagnostic[];
  omitted: number;
  skipped: Skipped["check"][];
  /** With colours. */
  rendered?: string;
}
