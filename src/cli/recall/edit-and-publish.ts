import { Refusal } from "../arguments";
import { checksOrDefault } from "../flag-file/checks";
import type { DisableEntry } from "../flag-file/plain/schema";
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
  /** Gives the new text. `original` is missing if the file is empty, or has a mistake to fix. */
  edit(text: string, entries: DisableEntry[], original: FlagFile | undefined): string;
  /** Finds the entry in the edited file. A merged-in field can defeat an edit. */
  confirm(file: FlagFile): { at: number; says: string } | undefined;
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
  const content = encodeLike(
    before,
    change.edit(text, original.plain?.disable ?? [], original.file),
  );
  const file = accept(parseFlagFile(path, content, catalog, [...reviews, reviewPublication]));
  const found = change.confirm(file);
  if (!found) throw new Refusal(`That entry takes fields from an anchor, so edit ${path} by hand.`);
  const summary = `${path}:${file.lineOf(["disable", found.at])} ${found.says}.`;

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
