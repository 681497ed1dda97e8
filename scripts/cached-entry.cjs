// Each entry point of the VSIX. It runs its namesake in `lazy/`, and what that requires, through V8's
// compile cache. A cache lies beside its code: whoever can change the one could change the other.
const { readFileSync, writeFile } = require("node:fs");
const { basename } = require("node:path");
const { Script } = require("node:vm");

/** By then a start has called, and so compiled, what the next one will need. */
const SAVE_AFTER_MS = 3000;
const modules = new Map();

function load(name) {
  if (!modules.has(name)) {
    const [run, module] = [compile(`${__dirname}/lazy/${name}`), { exports: {} }];
    modules.set(name, module);
    run(module, module.exports, (path) =>
      path.startsWith("./") ? load(path.slice(2)) : require(path),
    );
  }
  return modules.get(name).exports;
}

function compile(filename) {
  const source = readFileSync(filename);
  const cache = `${filename}.${process.arch}-${process.versions.v8}.cache`;
  const cachedData = recall(cache, source);
  const script = new Script(`(function(module,exports,require){${source}\n})`, {
    filename,
    cachedData,
  });
  if (!cachedData || script.cachedDataRejected) {
    setTimeout(() => save(cache, source, script.createCachedData()), SAVE_AFTER_MS).unref();
  }
  return script.runInThisContext();
}

/**
 * V8 knows a source only by its length, and aborts the process on data that is damaged. So a cache is
 * the source and then the data twice: comparing bytes is much quicker than loading a hash function.
 */
function save(cache, source, data) {
  // An install that cannot be written to starts each time as it did at first.
  writeFile(cache, Buffer.concat([source, data, data]), () => {});
}

function recall(cache, source) {
  try {
    const bytes = readFileSync(cache);
    const middle = (source.length + bytes.length) >> 1;
    const data = bytes.subarray(source.length, middle);
    const isSound =
      source.equals(bytes.subarray(0, source.length)) && data.equals(bytes.subarray(middle));
    return isSound && data.length > 0 ? data : undefined;
  } catch {
    return undefined;
  }
}

module.exports = load(basename(__filename));
