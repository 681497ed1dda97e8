import { isRecord, parseJson } from "../../core/json";
import { messageOf } from "../../core/log";
import { count } from "../../core/text";
import { readRulesFile, type RulesFile } from "../../sources/rules/file";
import { Refusal } from "../arguments";
import type { Scrutiny } from "../project/scrutiny";
import { loadRules } from "../flag-file/read";
import { allFlags, isForClients } from "../flag-file/rules";
import { decode, MAX_FILE_BYTES, readBytes, replaceFile } from "../text-file";
import { forecast } from "./changes";
import { publicKeyOf, readKeys } from "./keys";
import { reviewPublication } from "../flag-file/review/publication";
import { rulesFileText } from "../flag-file/rules-file";

export interface PublishOptions {
  out: string;
  key?: string[];
  sequence?: number | "next";
  disableEveryone?: boolean;
}

/** Writes the rules file, and says what that changes. */
export async function publish(
  file: string,
  { catalog, reviews }: Scrutiny,
  options: PublishOptions,
  now: number,
): Promise<void> {
  const { out } = options;
  const rules = await loadRules(file, catalog, [...reviews, reviewPublication]);
  const keys = await readKeys(options.key);
  const previous = await readPrevious(out);
  const sequence = chooseSequence(options, previous?.file.sequence, now);
  const text = rulesFileText(rules, sequence, keys);
  if (Buffer.byteLength(text) > MAX_FILE_BYTES) {
    throw new Refusal("The rules file would be larger than 8 MiB, which no install accepts.");
  }
  const publicKeys = keys.map(publicKeyOf);
  const { report, disablesEveryone } = forecast(
    previous?.file,
    await readRulesFile(text, publicKeys),
    now,
  );
  if (disablesEveryone && !options.disableEveryone) {
    const refusal =
      "This would disable every install, so nothing is written. If you mean it, add --disable-everyone.";
    throw new Refusal([...report, refusal].join("\n"));
  }
  if (previous && (await losesItsKey(previous.text, publicKeys))) {
    const how =
      keys.length > 0 ? "edited, or signed with another key" : "signed, and now has no --key";
    console.error(`${out} was ${how}. Installs that know only its key will refuse this file.`);
  }
  await replaceFile(out, text);

  const flags = [...allFlags(rules).values()];
  const shown = flags.filter(isForClients).length;
  if (shown < flags.length)
    report.push(`Left out: ${count(flags.length - shown, "flag")} not for clients.`);
  console.log(report.join("\n"));
  console.log(`Wrote ${count(shown, "flag")} to ${out}, with sequence ${sequence}.`);
  console.log(
    publicKeys.map((key) => `Signed for the public key ${key}`).join("\n") || "It is not signed.",
  );
}

async function readPrevious(out: string): Promise<{ text: string; file: RulesFile } | undefined> {
  const bytes = await readBytes(out);
  if (!bytes?.length) return undefined;
  const text = decode(bytes);
  if (typeof text !== "string") {
    throw new Refusal(`${out} is not UTF-8, so it is not a rules file. It is left as it is.`);
  }
  try {
    return { text, file: await readRulesFile(text, []) };
  } catch (error) {
    const cause = messageOf(error).includes("newer format")
      ? "is in a newer format, and is left as it is. Update signalbox."
      : "is not a whole rules file, and is left as it is. Choose another --out, or remove it.";
    throw new Refusal(`${out} ${cause}`);
  }
}

function chooseSequence({ sequence, out }: PublishOptions, last: number | undefined, now: number) {
  if (sequence === "next") {
    if (last !== undefined) return last + 1;
    throw new Refusal(
      `--sequence next counts on from the published file. Put a copy of it at ${out}.`,
    );
  }
  const chosen = sequence ?? now;
  if (last === undefined || chosen > last) return chosen;
  const cause =
    sequence === undefined ? " This clock is behind, or the last publisher's was ahead." : "";
  throw new Refusal(
    `The sequence ${chosen} is not above ${last}, which ${out} has, so installs would refuse it.${cause} Use --sequence next.`,
  );
}

async function losesItsKey(previous: string, publicKeys: string[]): Promise<boolean> {
  const json = parseJson(previous);
  if (!isRecord(json) || !json.signatures) return false;
  return (
    publicKeys.length === 0 ||
    readRulesFile(previous, publicKeys).then(
      () => false,
      () => true,
    )
  );
}
