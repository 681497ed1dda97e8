import type { KeyObject } from "node:crypto";
import type { Catalog } from "../../core/definitions";
import { count } from "../../core/text";
import { BAD_USAGE, Refusal } from "../arguments";
import { checksFor } from "../flag-file/checks";
import { type FlagFile, loadFlagFile } from "../flag-file/read";
import { reviewPublication } from "../flag-file/review/publication";
import { allFlags, isForClients, type Rules, withKillSwitch } from "../flag-file/rules";
import { publishedPartWithIds, rulesFileText } from "../flag-file/rules-file";
import { forecast } from "../forecast/report";
import { type Block, DEFAULT_PATHS, keySources, readBlock } from "../project/block";
import { MAX_FILE_BYTES, readBytes } from "../text-file";
import { publicKeyOf, readKeys } from "./keys";
import { newest, type Publication, previousAt, previousLive } from "./previous";
import { type Replacement, replaceUnlessChanged } from "./replace";
import { requireEveryKey, requireInstalledKey, requireKillsKept } from "./safeguards";

export interface PublishOptions {
  file?: string;
  out?: string;
  key?: string[];
  catalog?: string | false;
  sequence?: number | "next";
  /** False asks no host for the previous file. */
  live?: boolean;
  disableEveryone?: boolean;
  dropKey?: boolean;
  revive?: boolean;
  strict?: boolean;
  /** Prints only warnings. */
  quiet?: boolean;
}

interface PublicationRequest {
  file: FlagFile;
  catalog: Catalog;
  block: Block | undefined;
  out: string;
  keys: KeyObject[];
  options: PublishOptions;
  /** When the command began. It is the sequence, so of two that overlap the later one wins. */
  now: number;
  /** For a recall, which neither an unreachable host nor a colleague's clock may stop. */
  isUrgent?: boolean;
}

/** Writes the rules file of the project around `folder`, and says what that changes. */
export async function publish(folder: string, options: PublishOptions): Promise<void> {
  const now = Date.now();
  const block = await readBlock(folder);
  const out = options.out ?? block?.out;
  if (!out) {
    const cure = 'Give --out <file>, or run this in an extension that has a "signalbox" block.';
    throw new Refusal(`There is no place to publish to. ${cure}`, BAD_USAGE);
  }
  const checks = await checksFor(folder, options.catalog);
  const path = options.file ?? block?.flags ?? DEFAULT_PATHS.flags;
  const reviews = [...checks.reviews, reviewPublication];
  const file = await loadFlagFile(path, { ...checks, reviews });
  if (options.strict && file.hasWarnings) {
    throw new Refusal("With --strict a warning is a failure, so nothing is written.");
  }
  const keys = await readKeys(keySources(options.key, block));
  const request = { file, catalog: checks.catalog, block, out, keys, options, now };
  const { replacement, report } = await preparePublication(request);
  await replaceUnlessChanged([replacement]);
  if (!options.quiet) console.log(report.join("\n"));
}

/** Makes every check, and writes nothing. */
export async function preparePublication(request: PublicationRequest) {
  const { file, catalog, block, out, keys, options, now } = request;
  const publicKeys = keys.map(publicKeyOf);
  requireInstalledKey(block, publicKeys);

  const before = await readBytes(out);
  const local = await previousAt(out, before);
  const live = await readLive(request);
  const previous = newest([live, local]);
  const sequence = chooseSequence(request, previous);
  if (previous && !options.dropKey) await requireEveryKey(previous, publicKeys);
  if (block && !options.revive) {
    // A newer `out` may have been written without sight of a kill that is live.
    if (previous) requireKillsKept(previous, file, now);
    if (live && live !== previous) requireKillsKept(live, file, now);
  }

  const rules = withKillSwitch(file.rules);
  const content = rulesFileText(rules, sequence, keys);
  if (Buffer.byteLength(content) > MAX_FILE_BYTES) {
    throw new Refusal("The rules file would be larger than 8 MiB, which no install accepts.");
  }
  const next = publishedPartWithIds(rules);
  const { report, disablesEveryone } = forecast(previous?.file, next, catalog, now);
  if (disablesEveryone && !options.disableEveryone) {
    const refusal =
      "This would disable every install, so nothing is written. If you mean it, add --disable-everyone.";
    throw new Refusal([...report, refusal].join("\n"));
  }
  const replacement: Replacement = { path: out, before, content };
  return { replacement, report: [...report, ...describeFile(rules, out, sequence, publicKeys)] };
}

async function readLive({ block, options, isUrgent }: PublicationRequest) {
  if (!block || options.live === false) return undefined;
  const { live, failures } = await previousLive(block.rulesUrls);
  if (!live && failures.length > 0 && !isUrgent) {
    const cure = "Nothing is written. Try again, or add --no-live to publish without comparing.";
    throw new Refusal([...failures, cure].join("\n"));
  }
  for (const failure of failures) console.error(`${failure} Going on without it.`);
  return live;
}

function chooseSequence(request: PublicationRequest, previous: Publication | undefined): number {
  const { out, now, isUrgent } = request;
  const { sequence } = request.options;
  if (!previous) {
    if (sequence !== "next") return sequence ?? now;
    throw new Refusal(
      `--sequence next counts on from the published file. Put a copy of it at ${out}.`,
    );
  }
  const last = previous.file.sequence;
  if (sequence === "next") return last + 1;
  if ((sequence ?? now) > last) return sequence ?? now;
  if (sequence === undefined && last <= Date.now()) {
    throw new Refusal(
      `${previous.origin} was published again while this command ran, so nothing is written. Bring your flag file up to date, and try again.`,
    );
  }
  if (isUrgent) return last + 1;
  const cause =
    sequence === undefined ? " This clock is behind, or the last publisher's was ahead." : "";
  throw new Refusal(
    `The sequence ${sequence ?? now} is not above ${last}, which ${previous.origin} has, so installs would refuse it.${cause} Use --sequence next.`,
  );
}

function describeFile(rules: Rules, out: string, sequence: number, publicKeys: string[]) {
  const flags = [...allFlags(rules).values()];
  const shown = flags.filter(isForClients).length;
  const hidden = flags.length - shown;
  const signatures = publicKeys.map((key) => `Signed for the public key ${key}`);
  return [
    ...(hidden > 0 ? [`Left out: ${count(hidden, "flag")} not for clients.`] : []),
    `Wrote ${count(shown, "flag")} to ${out}, with sequence ${sequence}.`,
    ...(signatures.length > 0 ? signatures : ["It is not signed."]),
  ];
}
