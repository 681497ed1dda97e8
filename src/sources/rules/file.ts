import type { Rules } from "../../core/answers";
import { isRecord, nestsDeeperThan, parseJson } from "../../core/json";
import { Fault } from "../../platform/fault";
import { MAX_VALUE_DEPTH } from "../request";
import { evaluateRules, usesTime } from "./evaluate";
import { FORMAT, readDefinitions, type RulesFile } from "./format";
import { checkSignature } from "./signature";

const PUBLISH = 'Serve the file that "signalbox publish" writes.';

export type { RulesFile };

const unusable = (message: string) => new Fault(message, "lasting");

/** With no public keys, the signature is not checked. It rejects only with a `Fault`. */
export async function readRulesFile(
  text: string,
  publicKeys: readonly string[],
): Promise<RulesFile> {
  const json = parseJson(text);
  if (json === undefined) {
    throw unusable(
      text.trimStart().startsWith("<")
        ? "A web page came in place of the rules file, perhaps a login page. Sign in to the network, or check the address."
        : `The rules file is cut off, or is not JSON. ${PUBLISH}`,
    );
  }
  const file = isRecord(json) ? json : {};
  const { format, sequence, flags, segments } = file;
  if (isCount(format) && format > FORMAT) {
    throw unusable("The rules file is in a newer format. Update the extension.");
  }
  if (format !== FORMAT || !isCount(sequence) || !isRecord(flags) || !isRecord(segments)) {
    throw unusable(`This is not a rules file. ${PUBLISH}`);
  }
  if (nestsDeeperThan(file, MAX_VALUE_DEPTH)) {
    throw unusable(`The rules file is nested too deep. ${PUBLISH}`);
  }
  if (publicKeys.length > 0) await checkSignature(file, publicKeys);
  return { sequence, ...readDefinitions(flags, segments) };
}

/** Reads a rules file into the form that the reducer takes. */
export async function readRules(
  text: string,
  publicKeys: readonly string[],
): Promise<Omit<Rules, "fetchedAt">> {
  const file = await readRulesFile(text, publicKeys);
  return {
    text,
    sequence: file.sequence,
    usesTime: usesTime(file),
    evaluate: (context) => evaluateRules(file, context),
  };
}

function isCount(value: unknown): value is number {
  return typeof value === "number" && Number.isSafeInteger(value) && value >= 0;
}
