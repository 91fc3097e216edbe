// Loads the script that its argument names as Simple Web Server does, and calls the hooks.
// It exits with 1 if the loading fails, and with 2 if a call does.

const Module = require("node:module");
const process = require("node:process");

// The app is made with Electron, which adds a module of that name.
const loadModule = Reflect.get(Module, "_load");
Reflect.set(Module, "_load", (/** @type {string} */ name, /** @type {unknown[]} */ ...rest) =>
  name === "electron" ? {} : loadModule(name, ...rest),
);

let code = 1;
try {
  const hooks = require(process.argv[2]);
  code = 2;
  const options = { enabled: true, header: "X-Served" };
  if (!hooks.onStart && !hooks.onRequest) {
    throw new Error("there is no hook");
  }
  hooks.onStart?.({}, options);
  hooks.onRequest?.({ url: "/a.txt" }, { setHeader() {} }, options, () => {});
  code = 0;
} catch (error) {
  process.stdout.write(String(error));
}
process.exit(code);
