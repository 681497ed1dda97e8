import { parseJson, valueAt } from "../../core/json";
import { messageOf } from "../../core/log";
import { readRulesFile, type RulesFile } from "../../sources/rules/file";
import { FORMAT } from "../../sources/rules/format";
import { Refusal } from "../arguments";
import { decode } from "../text-file";
import { fetchLive } from "./live";

/** A rules file that was published earlier. */
export interface Publication {
  /** Its path or its address. */
  origin: string;
  text: string;
  file: RulesFile;
}

/** The publication at `out`, whose bytes are given. Anything else there is a `Refusal`. */
export async function previousAt(out: string, bytes?: Buffer): Promise<Publication | undefined> {
  if (!bytes?.length) return undefined;
  const text = decode(bytes);
  if (typeof text !== "string") {
    throw new Refusal(`${out} is not UTF-8, so it is not a rules file. It is left as it is.`);
  }
  try {
    return { origin: out, text, file: await readRulesFile(text, []) };
  } catch {
    const format = valueAt(parseJson(text), "format");
    const isNewer = typeof format === "number" && format > FORMAT;
    const cause = isNewer
      ? "is in a newer format, and is left as it is. Update signalbox."
      : "is not a whole rules file, and is left as it is. Choose another --out, or remove it.";
    throw new Refusal(`${out} ${cause}`);
  }
}

/**
 * The newest publication at these addresses. As for an install, an address that fails does not
 * matter while another has the file.
 */
export async function previousLive(urls: string[]) {
  const failures: string[] = [];
  async function read(url: string): Promise<Publication | undefined> {
    const origin = url.replace(/\?.*/, "");
    try {
      const reply = await fetchLive(url);
      return reply && { origin, text: reply.text, file: await readRulesFile(reply.text, []) };
    } catch (error) {
      failures.push(`The live file at ${origin} could not be read. ${messageOf(error)}`);
      return undefined;
    }
  }
  return { live: newest(await Promise.all(urls.map(read))), failures };
}

/** Of two with the same sequence, it gives the first. */
export function newest(publications: (Publication | undefined)[]): Publication | undefined {
  return publications
    .filter((publication) => publication !== undefined)
    .toSorted((a, b) => b.file.sequence - a.file.sequence)[0];
}
