// What needs the full module: packages, the owner's rules, and descriptions.

import type * as api from "./api.js";
import { type Content, contentOf, copied, filesOf, isSource, optionsOf, portable } from "./arguments.js";
import { Lender, stated, toJson } from "./caller.js";
import type { Calls, Verdict } from "./calls.js";
import { MANIFEST_OPTIONS, manifestFormat, type Manifests } from "./manifests.js";
import { DiagnosticsError, PackageReport, pastLimit, Report } from "./report.js";

const CHECK_OPTIONS = [...MANIFEST_OPTIONS, "rules"] as const;

/** A folder, an archive or a manifest, ready for the engine. */
class Opened {
  readonly #request: string;
  readonly #lender: Lender;
  readonly #name?: string;

  /** An archive or a manifest is the one file, whose path is empty. */
  constructor(
    private readonly manifests: Manifests,
    kind: "archive" | "folder" | "manifest",
    private readonly files: Map<string, Content>,
    { name, allow, hostRelease, rules = [] }: api.CheckOptions,
  ) {
    this.#name = name && portable(name).replace(/(.)\/+$/, "$1");
    this.#lender = new Lender(files, rules);
    const choices = { allow, hostRelease };
    this.#request = toJson({ kind, name: this.#name, files: this.#lender.listing, choices, rules: stated(rules) });
  }

  static manifest(manifests: Manifests, source: Content, options: api.CheckOptions): Opened {
    return new Opened(manifests, "manifest", new Map([["", source]]), options);
  }

  static package(manifests: Manifests, contents: api.Package, options: api.CheckOptions): Opened {
    if (typeof contents === "string") throw new TypeError("a package must be its files or an archive's bytes, and not a path");
    if (isSource(contents)) return new Opened(manifests, "archive", new Map([["", contentOf(contents)]]), options);
    return new Opened(manifests, "folder", filesOf(contents), options);
  }

  /** @throws {DiagnosticsError} If it exhausts the engine. */
  #ask<Answer>(question: (calls: Calls, format: number, request: string, lender: Lender) => string): Answer {
    const { manifests } = this;
    const { engines } = manifests.definition;
    try {
      const full = engines[engines.length - 1];
      return JSON.parse(manifests.run(full, ({ calls }, format) => question(calls, format, this.#request, this.#lender)));
    } catch (error) {
      throw new DiagnosticsError([pastLimit(error, this.#name ?? ".", manifests.names.id)]);
    }
  }

  #reports(verdicts: Verdict[]): Report[] {
    const folder = `${this.#name ?? "."}/`.replace(/^\.\//, "");
    const sourceOf = ({ path }: Verdict) => this.files.get("") ?? this.files.get(path.slice(folder.length));
    return verdicts.map((verdict) => new Report(verdict, sourceOf(verdict)));
  }

  check(): Report[] {
    try {
      return this.#reports(this.#ask((calls, ...subject) => calls.check_package(...subject)));
    } catch (error) {
      if (error instanceof DiagnosticsError) return error.reports;
      throw error;
    }
  }

  describe(locale?: string): api.Description[] {
    type Answer = { plugins: api.Description[] } | { verdicts: Verdict[] };
    const answer = this.#ask<Answer>((calls, ...subject) => calls.describe(...subject, locale));
    if ("verdicts" in answer) throw new DiagnosticsError(this.#reports(answer.verdicts));
    answer.plugins.forEach(({ forms }, plugin) => {
      forms.forEach((form, position) => {
        const fill = (values: unknown = null) =>
          this.#ask((calls, ...subject) => calls.fill(...subject, locale, plugin, position, toJson(values)));
        // Not enumerable, so that a description can be cloned and sent as it is.
        Object.defineProperty(form, "fill", { value: fill });
      });
    });
    return answer.plugins;
  }
}

export function wholeFormat(manifests: Manifests): api.Format {
  const check = (source: Content, given?: string | api.CheckOptions) => {
    const options = optionsOf(given, CHECK_OPTIONS);
    return options.rules?.length ? Opened.manifest(manifests, source, options).check()[0] : manifests.check(source, options);
  };
  const more: Pick<api.Format, "checkPackage" | "describe" | "describePackage"> = {
    checkPackage: (contents, options) => new PackageReport(Opened.package(manifests, contents, optionsOf(options, CHECK_OPTIONS)).check()),
    describe: (source, given) => {
      const { name, locale } = optionsOf(given, ["name", "locale"]);
      return Opened.manifest(manifests, copied(contentOf(source)), { name }).describe(locale)[0];
    },
    describePackage: (contents, given) => {
      const { name, locale } = optionsOf(given, ["name", "locale"]);
      return Opened.package(manifests, contents, { name }).describe(locale);
    },
  };
  return Object.assign(manifestFormat(manifests, check), more);
}
