import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { javaArguments } from "./java-client";
import { kafkaClasspath } from "./maven";

/** Runs one command of Records.java against this broker, and gives the lines that it prints. */
export async function javaRecords(broker, ...words) {
  const quiet = "-Dorg.slf4j.simpleLogger.defaultLogLevel=off";
  const source = join(__dirname, "Records.java");
  const args = javaArguments(await kafkaClasspath(), quiet, source, broker, ...words);
  const { stdout } = await promisify(execFile)("java", args, { maxBuffer: 2 ** 28 });
  return stdout.split(/\r?\n/).filter(Boolean);
}
