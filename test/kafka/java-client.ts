import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { defer, scratchFolder } from "../support/cleanup";

export const javaArguments = (classpath, ...rest) => [
  ...["-Xmx1g", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp", classpath],
  ...rest,
];

/** Gives a function that runs one command of Client.java, with the text of a properties file. */
export function startJavaClient(classpath, options = []) {
  const quiet = "-Dorg.slf4j.simpleLogger.defaultLogLevel=off";
  const child = spawn(
    "java",
    javaArguments(classpath, quiet, ...options, join(__dirname, "Client.java")),
  );
  const closed = once(child, "close");
  defer(() => (child.kill("SIGKILL"), closed));
  let complaints = "";
  child.stderr.on("data", (text) => (complaints += text));
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const file = join(scratchFolder(), "client.properties");

  return async (properties, words, limitMs = 40_000) => {
    writeFileSync(file, properties);
    child.stdin.write(`${[file, limitMs, ...words].join("\t")}\n`);
    const { value } = await lines.next();
    assert.ok(value, `The Java client has ended. ${complaints}`);
    return value;
  };
}
