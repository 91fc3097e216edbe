// A module that `init` fetches, for browsers.

import type { Wasm } from "./api.js";
import { Engine, type Glue } from "./engine.js";

/** Whatever `init` was given, compiled. */
async function compiled(wasm: Wasm): Promise<WebAssembly.Module> {
  const given = await (typeof wasm === "string" || wasm instanceof URL ? fetch(wasm) : wasm);
  if (given instanceof WebAssembly.Module) return given;
  if (!(given instanceof Response)) return WebAssembly.compile(given as BufferSource);
  if (!given.ok) throw new Error(`cannot load plugspec's engine from ${given.url}: status ${given.status}`);
  // Streaming refuses any other type, and many servers send one.
  const canStream = given.headers.get("Content-Type") === "application/wasm";
  return canStream ? WebAssembly.compileStreaming(given) : WebAssembly.compile(await given.arrayBuffer());
}

/** An engine, and the `init` that loads it. `address` is where its module usually is. */
export function download(name: string, address: () => URL, glue: Glue) {
  let module: WebAssembly.Module | undefined;
  let pending: Promise<void> | undefined;
  const loaded = () => {
    if (!module) throw new Error("plugspec is not loaded yet; `await init()` first");
    return module;
  };
  const engine = new Engine(loaded, glue);

  const load = async (wasm: Wasm) => {
    const refuse = (cause: unknown) => new Error(`this is not plugspec's engine; give \`init\` the address of ${name}`, { cause });
    module = await compiled(wasm).catch((error) => {
      throw error instanceof WebAssembly.CompileError ? refuse(error) : error;
    });
    try {
      // The first use makes the instance, which another module would not fit.
      engine.run(() => {});
    } catch (error) {
      module = undefined;
      throw refuse(error);
    }
  };
  const init = (wasm?: Wasm): Promise<void> =>
    (pending ??= load(wasm ?? address()).catch((error) => {
      // The next call tries again.
      pending = undefined;
      throw error;
    }));
  return { init, engine };
}
