// One WebAssembly module, whose instance is replaced if it ever fails.

import type glueOfAnyModule from "glue:*";
import type { Calls } from "./calls.js";

export type Glue = typeof glueOfAnyModule;
type Guess = (bytes: Uint8Array) => string;

/** The engine ran out of stack or of memory. */
export class Exhausted extends Error {
  constructor(readonly resource: "stack" | "memory") {
    super(`plugspec has run out of ${resource}`);
  }
}

const encoder = new TextEncoder();
/** Enough for most manifests. */
const FIRST_INPUT = 1 << 16;

export class Instance {
  readonly calls: Calls;
  /** The number of each format that it has. */
  readonly formats = new WeakMap<object, number>();
  /** How many bytes of a manifest are enough to tell that it is too large. */
  readonly limit: number;
  /** Once a call has been cut off, its memory cannot be trusted. */
  isBroken = false;
  readonly #memory: WebAssembly.Memory;
  #address = 0;
  #capacity = 0;
  #input = new Uint8Array();

  constructor(module: WebAssembly.Module, glue: Glue, guess?: Guess) {
    const calls = glue<Calls>(guess);
    this.#memory = calls.initSync({ module }).memory;
    this.calls = calls;
    this.limit = calls.input_limit();
    calls.prepare(guess !== undefined);
  }

  /** Makes `source` the module's input, and gives its length. What is far too long is cut short. */
  write(source: string | Uint8Array): number {
    const isText = typeof source === "string";
    const most = Math.min(isText ? 3 * source.length : source.length, this.limit);
    if (most > this.#capacity) {
      this.#capacity = Math.min(Math.max(2 * most, FIRST_INPUT), this.limit);
      this.#address = this.calls.reserve(this.#capacity);
    }
    // A view has no length once the memory has grown.
    if (this.#input.length !== this.#capacity) {
      this.#input = new Uint8Array(this.#memory.buffer, this.#address, this.#capacity);
    }
    if (isText) return encoder.encodeInto(source, this.#input).written;
    this.#input.set(source.length > most ? source.subarray(0, most) : source);
    return most;
  }
}

export class Engine {
  #instance?: Instance;

  constructor(
    private readonly module: () => WebAssembly.Module,
    private readonly glue: Glue,
    private readonly guess?: Guess,
  ) {}

  /** @throws {Exhausted} The next call then starts afresh. */
  run<T>(work: (instance: Instance) => T): T {
    const instance = (this.#instance ??= new Instance(this.module(), this.glue, this.guess));
    try {
      return work(instance);
    } catch (error) {
      if (!isCutOff(error)) throw error;
      instance.isBroken = true;
      this.#instance = undefined;
      throw explained(error, instance);
    }
  }
}

/** By name, since a test runner may give us classes of another realm. Firefox has `InternalError`. */
function isCutOff(error: unknown): error is Error {
  return ["RuntimeError", "RangeError", "InternalError"].includes((error as Error).name);
}

function explained(error: Error, instance: Instance): Error {
  // The module's own stack lies lowest in its memory, so an overflow is an access out of bounds.
  if (/stack|recursion|out of bounds/i.test(error.message)) return new Exhausted("stack");
  const panic = instance.calls.recorded_panic();
  return panic ? new Error(`this is a bug in plugspec, which ${panic}`, { cause: error }) : new Exhausted("memory");
}
