import { Refusal } from "../arguments";
import { checksOrDefault } from "../flag-file/checks";
import { rangeIdentity } from "../flag-file/plain/ranges";
import type { DisableEntry } from "../flag-file/plain/schema";
import { whenIdentity } from "../flag-file/plain/when";
import { accept, type FlagFile, parseFlagFile } from "../flag-file/read";
import { reviewPublication } from "../flag-file/review/publication";
import {
  type Block,
  DEFAULT_PATHS,
  keySources,
  PRIVATE_KEY_VARIABLE,
  readBlock,
} from "../project/block";
import { readKeys } from "../publish/keys";
import { preparePublication, type PublishOptions } from "../publish/publish";
import { replaceUnlessChanged } from "../publish/replace";
import { decode, encodeLike, readBytes } from "../text-file";

interface Change {
  /** The change is to the entries that have these versions and this `when`. */
  wanted: DisableEntry;
  /** Gives the new text. `original` is missing if the file is empty, or has a mistake to fix. */
  edit(text: string, positions: number[], original: FlagFile | undefined): string;
  isDone(entry: DisableEntry): boolean;
  /** What the entry then does to its versions. */
  says: string;
}

/** Changes the `disable` section, and publishes if it can. A refusal changes neither file. */
export async function editAndPublish(folder: string, options: PublishOptions, change: Change) {
  const now = Date.now();
  const block = await readBlock(folder);
  const { catalog, reviews } = await checksOrDefault(folder, options.catalog);
  const path = options.file ?? block?.flags ?? DEFAULT_PATHS.flags;
  const before = await readBytes(path);
  if (!before) throw new Refusal(`${path} does not exist. "signalbox init" writes one.`);

  const original = parseFlagFile(path, before, catalog);
  const text = decode(before);
  const isBlank = typeof text === "string" && !/^\s*[^\s#]/m.test(text);
  if (typeof text !== "string" || !(original.plain || isBlank)) {
    throw new Refusal(original.remarks.join("\n"));
  }
  const entries = original.plain?.disable ?? [];
  const positions = positionsOf(change.wanted, entries);
  const content = encodeLike(before, change.edit(text, positions, original.file));
  const file = accept(parseFlagFile(path, content, catalog, [...reviews, reviewPublication]));
  const at = confirm(change, entries, file.plain.disable);
  if (at === undefined) {
    throw new Refusal(`That entry shares fields through an anchor, so edit ${path} by hand.`);
  }
  const line = file.lineOf(["disable", at]);
  const summary = `${path}:${line} ${change.says} ${change.wanted.versions.text}.`;

  const out = options.out ?? block?.out;
  const keys = await readKeys(keySources(options.key, block));
  if (!out || (block?.publicKeys.length && keys.length === 0)) {
    await replaceUnlessChanged([{ path, before, content }]);
    console.log(`${summary}\n${stepsToPublish(path, block)}`);
    return file;
  }
  const request = { file, catalog, block, out, keys, options, now, isUrgent: true };
  const { replacement, report } = await preparePublication(request);
  await replaceUnlessChanged([{ path, before, content }, replacement]);
  console.log([summary, ...report, stepsToUpload(path, out, block)].join("\n"));
  return file;
}

function isLike(a: DisableEntry, b: DisableEntry): boolean {
  const isSameRange = rangeIdentity(a.versions) === rangeIdentity(b.versions);
  return isSameRange && whenIdentity(a.when) === whenIdentity(b.when);
}

function positionsOf(wanted: DisableEntry, entries: DisableEntry[]): number[] {
  return entries.flatMap((entry, at) => (isLike(entry, wanted) ? [at] : []));
}

/** Finds the changed entry, unless an anchor has defeated the edit or spread it to another kill. */
function confirm(change: Change, before: DisableEntry[], after: DisableEntry[]) {
  const hasSpread = before.some(
    (entry, at) =>
      !isLike(entry, change.wanted) &&
      (["lifted", "from", "until"] as const).some((field) => entry[field] !== after[at]?.[field]),
  );
  const at = after.findIndex((entry) => isLike(entry, change.wanted) && change.isDone(entry));
  return hasSpread || at < 0 ? undefined : at;
}

function stepsToPublish(path: string, block: Block | undefined): string {
  if (!block) {
    return `Nothing is published yet. Run "signalbox publish --out <file>", and commit ${path}.`;
  }
  return `Nothing is published yet, since no private key is at hand (--key, ${PRIVATE_KEY_VARIABLE} or ${block.privateKey}). Commit ${path}, and run "signalbox publish" where the key is.`;
}

function stepsToUpload(path: string, out: string, block: Block | undefined): string {
  const [url] = block?.rulesUrls ?? [];
  const upload = url ? `upload ${out} to ${url}, run "signalbox verify",` : `upload ${out},`;
  return `Installs see none of this yet. Next: ${upload} and commit ${path}.`;
}
