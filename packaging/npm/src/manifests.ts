// What can be done with a manifest alone. Either module can do it.

import type * as api from "./api.js";
import { type Content, contentOf, copied, optionsOf } from "./arguments.js";
import { toJson } from "./caller.js";
import type { Verdict } from "./calls.js";
import type { Engine, Instance } from "./engine.js";
import { blank, DiagnosticsError, pastLimit, Report } from "./report.js";

export type Names = Pick<api.ManifestFormat, "id" | "host" | "fileNames" | "hostReleases">;

/** A format in any instance of its engines. */
export interface Definition {
  /** The first that can check a manifest wholly does so, or else the last. */
  readonly engines: readonly Engine[];
  /** Gives an instance the format, and returns its number there. */
  install(instance: Instance): number;
}

/** What only the small module skips. */
const IN_FULL_MODULE = ["settings-schemas", "yaml-and-toml"];

export class Manifests {
  #names?: Names;

  constructor(readonly definition: Definition) {}

  run<T>(engine: Engine, work: (instance: Instance, format: number) => T): T {
    return engine.run((instance) => {
      let format = instance.formats.get(this.definition);
      if (format === undefined) instance.formats.set(this.definition, (format = this.definition.install(instance)));
      return work(instance, format);
    });
  }

  get names(): Names {
    const read = () => this.run(this.definition.engines[0], ({ calls }, format) => calls.names(format));
    return (this.#names ??= JSON.parse(read(), (_, value) => Object.freeze(value)) as Names);
  }

  check(source: Content, { name = this.names.fileNames[0], allow, hostRelease }: api.ManifestOptions): Report {
    const choices = allow === undefined && hostRelease === undefined ? undefined : toJson({ allow, hostRelease });
    try {
      const [engine, verdict] = this.#judge(source, name, choices);
      if (!verdict) return new Report(blank(name, this.names.id));
      // Few callers render, so it is done on demand.
      const kept = copied(typeof source === "string" ? source : source.subarray(0, this.run(engine, ({ limit }) => limit)));
      const render = (instance: Instance, format: number) => instance.calls.render(format, instance.write(kept), name, choices);
      return new Report(verdict, source, () => this.run(engine, render));
    } catch (error) {
      return pastLimit(error, name, this.names.id);
    }
  }

  #judge(source: Content, name: string, choices?: string): [Engine, Verdict | undefined] {
    const { engines } = this.definition;
    for (let position = 0; ; position++) {
      const engine = engines[position];
      const json = this.run(engine, (instance, format) => instance.calls.check(format, instance.write(source), name, choices));
      const verdict = json === undefined ? undefined : (JSON.parse(json) as Verdict);
      const needsMore = verdict?.skipped.some((check) => IN_FULL_MODULE.includes(check));
      if (!needsMore || position === engines.length - 1) return [engine, verdict];
    }
  }

  /** `report` is that on `source`. */
  load(source: Content, report: Report): api.Loaded<unknown> {
    if (!report.valid) throw new DiagnosticsError([report]);
    const name = report.path;
    let loaded: [unknown] | Verdict;
    try {
      const load = (instance: Instance, format: number) => instance.calls.load(format, instance.write(source), name);
      loaded = JSON.parse(this.run(this.#reader(name), load));
    } catch (error) {
      throw new DiagnosticsError([pastLimit(error, name, this.names.id)]);
    }
    if (!Array.isArray(loaded)) throw new DiagnosticsError([new Report(loaded, source)]);
    return Object.assign(report, { manifest: loaded[0] });
  }

  fix(given: api.Source, options?: string | api.FixOptions): api.Source {
    const source = contentOf(given);
    const { name = this.names.fileNames[0], allow = [] } = optionsOf(options, ["name", "allow"]);
    let fixed: Uint8Array | undefined;
    try {
      const fix = (instance: Instance, format: number) => instance.calls.fix(format, instance.write(source), name, toJson(allow));
      fixed = this.run(this.#reader(name), fix);
    } catch (error) {
      throw new DiagnosticsError([pastLimit(error, name, this.names.id)]);
    }
    if (!fixed || typeof source !== "string") return fixed ?? given;
    if (/\p{Surrogate}/u.test(source)) throw new TypeError("the text has half a surrogate pair, which a fix would lose");
    return new TextDecoder("utf-8", { ignoreBOM: true }).decode(fixed);
  }

  /** The engine that can read a file of this name. */
  #reader(name: string): Engine {
    const { engines } = this.definition;
    return /\.(ya?ml|toml)$/i.test(name) ? engines[engines.length - 1] : engines[0];
  }
}

/** The functions of a format, which need no `this`. */
export function manifestFormat(manifests: Manifests, check = checkAlone(manifests)): api.ManifestFormat {
  return {
    get id() { return manifests.names.id; },
    get host() { return manifests.names.host; },
    get fileNames() { return manifests.names.fileNames; },
    get hostReleases() { return manifests.names.hostReleases; },
    check: (source, options) => check(contentOf(source), options),
    load: (given, options) => {
      const source = contentOf(given);
      return manifests.load(source, check(source, options));
    },
    fix: manifests.fix.bind(manifests) as api.ManifestFormat["fix"],
  };
}

export const MANIFEST_OPTIONS = ["name", "allow", "hostRelease"] as const;

function checkAlone(manifests: Manifests) {
  return (source: Content, options?: string | api.ManifestOptions) => manifests.check(source, optionsOf(options, MANIFEST_OPTIONS));
}

/** The function `format`, which makes each shipped format once. */
export function shippedFormats<Format>(engines: readonly Engine[], make: (manifests: Manifests) => Format) {
  const made = new Map<string, Format>();
  return (id: string): Format => {
    let format = made.get(id);
    if (format === undefined) {
      const manifests = new Manifests({ engines, install: ({ calls }) => calls.shipped(String(id)) });
      made.set(manifests.names.id, (format = make(manifests)));
    }
    return format;
  };
}
