import { readFile } from "node:fs/promises";
import { unzipSync } from "fflate";
import { Refusal } from "../arguments";
import { type Block, parseBlock } from "../project/block";
import { cannotRead } from "../text-file";

const MANIFEST = "extension/package.json";

/** The block as it was packaged, which is what installs have. Its paths start from `root`. */
export async function readVsixBlock(path: string, root: string): Promise<Block> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw cannotRead(path, error);
  });
  const manifest = unzipManifest(bytes);
  if (manifest === undefined) throw new Refusal(`${path} is not a VSIX, or is damaged.`);
  const block = parseBlock(manifest, `${path}'s package.json`, root);
  if (block?.rulesUrls.length) return block;
  throw new Refusal(
    `${path} has no signalbox.rulesUrl in its package.json. Was it packaged before "signalbox init --url"?`,
  );
}

function unzipManifest(bytes: Uint8Array): string | undefined {
  try {
    const manifest = unzipSync(bytes, { filter: ({ name }) => name === MANIFEST })[MANIFEST];
    return manifest && new TextDecoder().decode(manifest);
  } catch {
    return undefined;
  }
}
