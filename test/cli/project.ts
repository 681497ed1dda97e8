import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { scratchFolder } from "../support/cleanup";
import { signalbox } from "../support/command";

/** A folder with these files, in which the command can be run. What is not text is written as JSON. */
export function project(files = {}) {
  const cwd = scratchFolder();
  function write(path, content) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    const isText = typeof content === "string" || Buffer.isBuffer(content);
    writeFileSync(join(cwd, path), isText ? content : JSON.stringify(content, undefined, 2));
  }
  for (const [path, content] of Object.entries(files)) write(path, content);
  return {
    cwd,
    write,
    read: (path) => readFileSync(join(cwd, path), "utf8"),
    run: (line) => signalbox(line.split(" "), { cwd }),
  };
}

export const onDevice = (attribute, op, ...values) => ({
  contextKind: "device",
  attribute,
  op,
  values,
});
export const onVersion = (op, ...values) => onDevice("vscode.extension.version", op, ...values);

/** A flag that has its second variation where all the clauses hold. */
export const ruled = (variations, ...clauses) => ({
  variations,
  rules: [{ variation: 1, clauses }],
});
export const killing = (...clauses) => ({
  flags: { "ide.global.enable": ruled([true, false], ...clauses) },
});

export const cellsOf = (table) =>
  table
    .trim()
    .split("\n")
    .map((line) => line.split(/ {2,}/));
