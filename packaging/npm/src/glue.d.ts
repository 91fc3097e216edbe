// What `build.js` makes of wasm-bindgen's glue. Each call gives the glue for one more instance.

declare module "glue:*" {
  export default function glue<Calls>(guessCodePage?: (bytes: Uint8Array) => string): Calls & {
    initSync(options: { module: WebAssembly.Module }): { memory: WebAssembly.Memory };
  };
}
