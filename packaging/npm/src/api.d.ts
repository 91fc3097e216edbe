// The library's whole public interface.

import type { Manifests } from "./manifests/index.js";
export * from "./manifests/index.js";
// With this, only what says so is exported.
export {};

/**
 * Loads the engine. A browser must await this before any other call, and in Node it does nothing.
 * @param wasm Where `full.wasm` is, or its content, if it is not beside the library.
 */
export function init(wasm?: Wasm): Promise<void>;

/** One of the shipped formats. */
export function format<Id extends keyof Manifests>(id: Id): Format<Manifests[Id]>;
export function format(id: string): Format;

/**
 * The format that a JSON Schema describes.
 * @throws {DiagnosticsError} If the schema is wrong, or cannot be honoured.
 */
export function compile<Manifest = unknown>(
  schema: Source | object | boolean,
  options?: CompileOptions,
): CompiledFormat<Manifest>;

/** A manifest or a schema has errors. The message shows them as a terminal would. */
export class DiagnosticsError extends Error {
  private constructor();
  /** Those of all the reports. */
  readonly diagnostics: Diagnostic[];
  readonly reports: Report[];
}

/** A URL, the module's bytes, a `Response` or a `WebAssembly.Module`. */
export type Wasm = string | object;

/** A file's content. Bytes are best, since only they show how the file is encoded. */
export type Source = string | Uint8Array | ArrayBuffer;

/** Contents by their paths. Either slash parts folders. */
export type Files = ReadonlyMap<string, Source> | Readonly<Record<string, Source>>;

/** The files of a plugin's folder, or the bytes of an archive. */
export type Package = Files | Uint8Array | ArrayBuffer;

/** What can be done with a manifest alone. In place of options, each function takes the file's name. */
export interface ManifestFormat<Manifest = unknown, Options = ManifestOptions> {
  readonly id: string;
  /** The name of the program that reads these manifests. */
  readonly host: string;
  /** What a manifest may be called. */
  readonly fileNames: readonly string[];
  /** The releases of the host that the schema knows, the oldest first. */
  readonly hostReleases: readonly string[];

  check(source: Source, options?: string | Options): Report;

  /**
   * Checks a manifest, and gives its values with the defaults applied.
   * @throws {DiagnosticsError} If it has errors.
   */
  load(source: Source, options?: string | Options): Loaded<Manifest>;

  /** The manifest after the fixes that cannot change its meaning. If there are none, `source` itself. */
  fix(source: string, options?: string | FixOptions): string;
  fix(source: Uint8Array, options?: string | FixOptions): Uint8Array;
  fix<S extends Source>(source: S, options?: string | FixOptions): S | string | Uint8Array;
}

export interface Format<Manifest = unknown> extends ManifestFormat<Manifest, CheckOptions> {
  /** Checks a plugin with its files. `name` is the path of its folder or archive. */
  checkPackage(contents: Package, options?: string | CheckOptions): PackageReport;

  /**
   * What the host does with a manifest, valid or not.
   * @throws {DiagnosticsError} If it cannot be read.
   */
  describe(source: Source, options?: string | DescribeOptions): Description;

  /** As `describe`, for each plugin of a package, with its files and translations. */
  describePackage(contents: Package, options?: string | DescribeOptions): Description[];
}

export interface CompiledFormat<Manifest = unknown> extends Format<Manifest> {
  /** Warnings on the schema, each of a check that it asks for and will not get. */
  readonly warnings: readonly Report[];
  /** Frees the schema now, and not when it is collected. Any later call throws. */
  free(): void;
}

export interface FixOptions {
  /** The file's name or path. Its extension picks the syntax. */
  name?: string;
  /** The ids of rules to pass over. A `*` stands for any text. */
  allow?: readonly string[];
}

export interface ManifestOptions extends FixOptions {
  /** Also reports what this release of the host refuses or ignores. */
  hostRelease?: string;
}

export interface CheckOptions extends ManifestOptions {
  rules?: readonly Rule[];
}

export interface DescribeOptions {
  name?: string;
  /** Translated texts come in the language nearest to this tag, such as `zh-CN`. */
  locale?: string;
}

export interface CompileOptions {
  /** The schema's path. It gives the format its id, and the schema is YAML if it ends in `.yaml` or `.yml`. */
  name?: string;
  /** The files that the schema refers to. Nothing is ever downloaded. */
  files?: Files;
  /** For each prefix of URLs, the folder of `files` that stands for it. */
  refMap?: Readonly<Record<string, string>>;
  /** The id of a schema without `x-format`. */
  id?: string;
  /** The draft of a schema without `$schema`. By default, 2020-12. */
  dialect?: "draft4" | "draft6" | "draft7" | "2019-09" | "2020-12";
  /** What the `format` keyword does. By default, edition 2 asserts it. */
  stringFormats?: "assert" | "ignore";
  /** The edition of a schema without `x-format.edition`. By default, 2. */
  edition?: 1 | 2;
  /** Compiles the schema when it is first used, which may be after `init`. */
  lazy?: boolean;
}

interface Findings {
  /** Whether there is no error. There may be warnings. */
  readonly valid: boolean;
  /** How many there are, with the omitted ones. */
  readonly errors: number;
  readonly warnings: number;
  /** The checks that were needed, and that this build leaves out. */
  readonly skipped: readonly Skipped[];
  /** The findings as `plugspec check` prints them, with a note for each skipped check. */
  render(options?: { color?: boolean }): string;
}

/** The findings on one file. */
export interface Report extends Findings {
  readonly path: string;
  /** The format's id. */
  readonly format: string;
  /** In source order. */
  readonly diagnostics: Diagnostic[];
  /** How many more there are than the 200 that are listed. */
  readonly omitted: number;
}

export interface Loaded<Manifest> extends Report {
  readonly manifest: Manifest;
}

export interface PackageReport extends Findings {
  /** One for each manifest, and for each other file with findings. */
  readonly files: Report[];
  /** Those of all the files. */
  readonly diagnostics: Diagnostic[];
}

export interface Skipped {
  readonly check: "archives" | "binaries" | "code-pages" | "computed-lua" | "scripts" | "settings-schemas" | "yaml-and-toml";
  readonly message: string;
}

/** One mistake, as in `plugspec check --output json`. Lines and columns count from 1, columns in characters. */
export interface Diagnostic extends Place {
  /** The stable id of the rule. */
  rule: string;
  severity: "error" | "warning";
  /** What is wrong. */
  message: string;
  /** What to do. */
  help: string;
  /** The JSON Pointer of the value; for a missing key, of the object that lacks it. */
  pointer: string;
  /** Whether the key at `pointer` is at fault, rather than its value. */
  at_key: boolean;
  end_line: number;
  /** The column after the last character. */
  end_column: number;
  /** Other places concerned. */
  labels: Label[];
  /** Whether `fix` mends it. */
  fixable: boolean;
}

export interface Label extends Place {
  message: string;
}

interface Place {
  line: number;
  column: number;
  /**
   * In UTF-16 units, so that `text.slice(offset, end_offset)` is what is meant. For bytes, `text` is what
   * they decode to, without a byte-order mark.
   */
  offset: number;
  end_offset: number;
}

/** A rule of the format's owner. If it throws, the plugin gets the error `extension-failed`. */
export interface Rule {
  /** The format's id, `/` and a name. */
  id: string;
  /** By default, `error`. */
  severity?: "error" | "warning";
  /** What to do about a finding. */
  help: string;
  /** Called for each manifest that can be read, valid or not. It cannot be asynchronous. */
  check(subject: Subject): Iterable<Finding> | undefined;
}

export interface Subject {
  /** The manifest's path. */
  readonly path: string;
  /** Its values as they are written, without defaults. */
  readonly manifest: unknown;
  readonly text: string;
  /** Whether it satisfies its schema. If not, any value may be missing or of another type. */
  readonly valid: boolean;
  readonly hostRelease: string | null;
  /** The paths of the plugin's files, from the manifest's folder. Null for a manifest alone. */
  readonly files: readonly string[] | null;
  /** One of `files`, of up to 16 MiB. */
  read(path: string): Uint8Array;
  /** As `read`, also where the file was saved with a byte-order mark or as UTF-16. */
  readText(path: string): string;
}

/** At a value of the manifest, or at a line of one of the plugin's files. */
export type Finding = { message: string; help?: string } & ({ pointer?: string } | { file: string; line?: number });

/** A plugin as in `plugspec describe --output json`, with its forms. All its texts are plain. */
export interface Description {
  path: string;
  format: string;
  host: string;
  id: string | null;
  version: string | null;
  name: string | null;
  summary: string | null;
  /** The locales that its texts come in, and the one of them that these are in. */
  locales: string[];
  locale: string | null;
  sections: { id: string; title: string; statements: Statement[] }[];
  forms: Form[];
}

export interface Statement {
  label: string;
  text: string;
  /** `review` if whoever installs the plugin should agree to it, `warning` if it is probably a mistake. */
  attention: "review" | "warning" | null;
  data: unknown;
}

export interface Form {
  id: string;
  title: string;
  groups: { title: string | null; fields: Field[] }[];
  /** Lays stored or entered values over the defaults. A number may be given as it was typed. */
  fill(values?: unknown): Settings;
}

export interface Field {
  /** The name of its value in the configuration. */
  key: string;
  title: string;
  summary: string | null;
  /** The plugin's own markup. Sanitise it before you show it. */
  details: { language: "html" | "markdown"; unsanitised: string } | null;
  control: Control;
  /** Whether it needs a value while it is visible. */
  required: boolean;
}

export type Control =
  | { kind: "text" | "password" | "lines" | "digits" | "checkbox" | "json" | "configuration" | "note" }
  | { kind: "number" | "floored-number"; min: number | null; max: number | null }
  | { kind: "slider"; min: number; max: number; steps: number }
  | { kind: "switch"; on: unknown; off: unknown }
  | { kind: "dropdown"; choices: { value: unknown; label: string; summary: string | null }[] };

export interface Settings {
  /** What saving would store. It is an object, unless the form's one control is `configuration`. */
  configuration: Record<string, unknown>;
  /** For the fields of all groups, in order. A hidden or disabled field keeps its value. */
  fields: { key: string; visible: boolean; hiddenBecause: string | null; enabled: boolean }[];
  /** What is missing or wrong. */
  problems: { key: string | null; message: string }[];
  /** The keys whose given values their controls cannot hold. They have their defaults. */
  rejected: string[];
  /** Whether the host would save the configuration. */
  canSave: boolean;
}
