// Prints, for each script that its standard input names, whether V8 compiles it. None is run.

const fs = require("node:fs");
const process = require("node:process");
const vm = require("node:vm");

const PARAMETERS = ["exports", "require", "module", "__filename", "__dirname"];

/** @param {() => unknown} compile */
function succeeds(compile) {
  try {
    compile();
    return true;
  } catch {
    return false;
  }
}

/** @param {string} file */
function compiles(file) {
  const text = fs.readFileSync(file, "utf8");
  return (
    succeeds(() => vm.compileFunction(text, PARAMETERS)) ||
    succeeds(() => new vm.SourceTextModule(text))
  );
}

process.stdout.write(JSON.stringify(JSON.parse(fs.readFileSync(0, "utf8")).map(compiles)));
