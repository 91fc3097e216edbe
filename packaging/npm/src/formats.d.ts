// `plugspec/formats`: the manifests of the shipped formats, at a third of the download.

import type { ManifestFormat, Manifests, Wasm } from "./api.js";
export { DiagnosticsError } from "./api.js";

/**
 * Loads the engine. A browser must await this before any other call, and in Node it does nothing.
 * @param wasm Where `small.wasm` is, or its content, if it is not beside the library.
 */
export function init(wasm?: Wasm): Promise<void>;

/** One of the shipped formats. */
export function format<Id extends keyof Manifests>(id: Id): ManifestFormat<Manifests[Id]>;
export function format(id: string): ManifestFormat;
