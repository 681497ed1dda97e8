import fs from "node:fs";
import { dirname, join, sep } from "node:path";
import sinon from "sinon";

/** The path of each file that the library keeps in a storage folder, such as `install/bucket.json`. */
export function storedFiles(storage, kind = "") {
  const folder = join(storage, "signalbox");
  const paths = fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }) : [];
  return paths
    .map((path) => path.replaceAll(sep, "/"))
    .filter((path) => path.startsWith(kind) && /\/.*\./.test(path))
    .sort();
}

export function readStored(storage, path) {
  return fs.readFileSync(join(storage, "signalbox", path), "utf8");
}

export function writeStored(storage, path, text) {
  const file = join(storage, "signalbox", path);
  fs.mkdirSync(dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}

/** A value that changes whenever any record is written, even with the text that it had. */
export function lastWrites(storage) {
  return storedFiles(storage).map((path) => {
    const { ino, mtimeMs } = fs.statSync(join(storage, "signalbox", path));
    return `${path} ${ino} ${mtimeMs}`;
  });
}

/** Makes every write under this folder fail with an error code. Gives the function that mends it. */
export function failWrites(storage, code) {
  const stubs = ["open", "writeFile"].map((name) => {
    const original = fs.promises[name];
    return sinon.stub(fs.promises, name).callsFake((path, ...rest) => {
      const isWrite = name === "writeFile" || /[wa]/.test(rest[0]);
      if (!isWrite || !String(path).startsWith(storage)) return original(path, ...rest);
      return Promise.reject(Object.assign(new Error(`${code}: ${path}`), { code }));
    });
  });
  return () => stubs.forEach((stub) => stub.restore());
}
