// Each function here throws a `Refusal` for a publication that would do harm.
import { isRecord, parseJson } from "../../core/json";
import { checkSignature } from "../../sources/rules/signature";
import { Refusal } from "../arguments";
import type { FlagFile } from "../flag-file/read";
import { unmarkedRevivals } from "../forecast/kills";
import { formatRows } from "../forecast/report";
import { type Block, PRIVATE_KEY_VARIABLE } from "../project/block";
import type { Publication } from "./previous";

export function requireInstalledKey(block: Block | undefined, publicKeys: string[]): void {
  if (!block?.publicKeys.length) return;
  if (publicKeys.some((key) => block.publicKeys.includes(key))) return;
  const cause =
    publicKeys.length > 0
      ? "The key is not the one whose publicKey is in package.json"
      : "There is no private key, and package.json has a publicKey";
  throw new Refusal(
    `${cause}, so installs would refuse the file. Give the right key with --key, in ${PRIVATE_KEY_VARIABLE}, or as ${block.privateKey}.`,
  );
}

/** A released version may know only one of the keys that signed the previous file. */
export async function requireEveryKey(previous: Publication, publicKeys: string[]): Promise<void> {
  const json = parseJson(previous.text);
  if (!isRecord(json) || !Array.isArray(json.signatures)) return;
  for (const signature of json.signatures) {
    const isKept = await checkSignature({ ...json, signatures: [signature] }, publicKeys).then(
      () => true,
      () => false,
    );
    if (isKept) continue;
    const how =
      publicKeys.length > 0 ? "edited, or signed with another key" : "signed, and now has no --key";
    throw new Refusal(
      `${previous.origin} was ${how}. Installs that know only its key would refuse this file. Add that key with --key, or give up on those installs with --drop-key.`,
    );
  }
}

export function requireKillsKept(previous: Publication, file: FlagFile, now: number): void {
  const revivals = unmarkedRevivals(previous.file, file, now);
  if (revivals.length === 0) return;
  throw new Refusal(
    [
      `This would lift a kill that ${previous.origin} has, so nothing is written.`,
      formatRows(revivals),
      'Your flag file may be out of date: pull first. To lift the kill, give it a disable entry with "lifted: true", or add --revive.',
    ].join("\n"),
  );
}
