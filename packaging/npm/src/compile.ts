// A schema that is given as text, and how long it lives.

import type * as api from "./api.js";
import { contentOf, copied, filesOf, isSource, optionsOf, portable } from "./arguments.js";
import { Lender, toJson } from "./caller.js";
import type { Verdict } from "./calls.js";
import type { Engine, Instance } from "./engine.js";
import { type Definition, Manifests } from "./manifests.js";
import { wholeFormat } from "./packages.js";
import { DiagnosticsError, pastLimit, Report } from "./report.js";

const OPTIONS = ["name", "files", "refMap", "id", "dialect", "stringFormats", "edition", "lazy"] as const;
const FUNCTIONS = ["check", "load", "fix", "checkPackage", "describe", "describePackage"] as const;

/** Where a compiled schema is. */
interface Seat {
  instance: Instance;
  format: number;
}

function release({ instance, format }: Seat) {
  if (!instance.isBroken) instance.calls.release(format);
}

const collected = new FinalizationRegistry(release);

/** It keeps its files, to be compiled again in a new instance, or for a report that outlives `free`. */
class Schema implements Definition {
  warnings: Report[] = [];
  #seat?: Seat;

  constructor(readonly engines: readonly Engine[], private readonly request: string, private readonly lender: Lender) {}

  install(instance: Instance): number {
    const answer: { format: number | null; verdicts: Verdict[] } = JSON.parse(instance.calls.compile(this.request, this.lender));
    this.warnings = answer.verdicts.map((verdict) => new Report(verdict));
    if (answer.format === null) throw new DiagnosticsError(this.warnings);
    this.#seat = { instance, format: answer.format };
    collected.unregister(this);
    collected.register(this, this.#seat, this);
    return answer.format;
  }

  release() {
    if (!this.#seat) return;
    collected.unregister(this);
    this.#seat.instance.formats.delete(this);
    release(this.#seat);
    this.#seat = undefined;
  }
}

/** The schema among the files that it refers to, all as copies that the caller cannot change. */
function schemaFiles(schema: unknown, name: string, others: api.Files): Lender {
  const isValue = typeof schema === "boolean" || (typeof schema === "object" && schema !== null && !isSource(schema));
  const files = filesOf(others).set(name, isValue ? JSON.stringify(schema, null, 2) : contentOf(schema, "a schema"));
  files.forEach((content, path) => files.set(path, copied(content)));
  return new Lender(files);
}

export function compile(engine: Engine, schema: unknown, given?: api.CompileOptions): api.CompiledFormat {
  const { name: path = "schema.json", files = {}, lazy, ...options } = optionsOf(given, OPTIONS);
  const name = portable(path);
  const lender = schemaFiles(schema, name, files);
  const definition = new Schema([engine], toJson({ ...options, name, files: lender.listing }), lender);
  const manifests = new Manifests(definition);
  let isFreed = false;

  /** Compiles it, unless that has been done. */
  const ready = () => {
    if (isFreed) throw new Error(`the schema ${name} has been freed`);
    try {
      void manifests.names;
    } catch (error) {
      throw new DiagnosticsError([pastLimit(error, name, "schema")]);
    }
  };
  if (!lazy) ready();

  const format = wholeFormat(manifests);
  for (const key of FUNCTIONS) {
    const call = format[key] as (source: unknown, options: unknown) => never;
    format[key] = (source: unknown, options?: unknown) => (ready(), call(source, options));
  }
  const free = () => {
    isFreed = true;
    definition.release();
  };
  return Object.defineProperties(format, {
    warnings: { get: () => (ready(), definition.warnings) },
    free: { value: free },
  }) as api.CompiledFormat;
}
