import { existsSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import leven from "leven";
import { isRecord, parseJson } from "../../core/json";
import { isPublicKey } from "../../core/public-key";
import { checkRulesUrl } from "../../core/service";
import { Refusal } from "../arguments";
import { readBytes } from "../text-file";
import { projectRoot } from "./sources";

export const PRIVATE_KEY_VARIABLE = "SIGNALBOX_PRIVATE_KEY";
export const DEFAULT_PATHS = {
  flags: "flags.yaml",
  out: "site/rules.json",
  privateKey: "private.pem",
};

const FIELDS = ["rulesUrl", "publicKey", "prefix", "flags", "out"];

/** What the command needs of the `signalbox` block in an extension's package.json. */
export interface Block {
  /** Empty if the block names another kind of source, or none. */
  rulesUrls: string[];
  /** Empty if installs accept an unsigned file. */
  publicKeys: string[];
  prefix: string;
  pollSeconds: number | undefined;
  /** Whether the extension has a `browser` entry point. */
  runsOnWeb: boolean;
  /** The flag file. This path and the next two are relative to the working directory. */
  flags: string;
  /** The rules file that `publish` writes. */
  out: string;
  /** Where the private key is looked for last. */
  privateKey: string;
}

/** The block of the project at or above `folder`, or `undefined` if it has none. */
export async function readBlock(folder: string): Promise<Block | undefined> {
  const root = projectRoot(folder);
  if (!root) return undefined;
  const path = relative(".", join(root, "package.json"));
  const bytes = await readBytes(path);
  return parseBlock(bytes?.toString() ?? "", path, root);
}

/** `origin` names the manifest in messages, and the block's paths start from `root`. */
export function parseBlock(manifestText: string, origin: string, root: string): Block | undefined {
  const manifest = parseJson(manifestText);
  if (!isRecord(manifest)) {
    // A broken manifest that has no block is no concern of the command.
    if (!/"signalbox"\s*:\s*\{/.test(manifestText)) return undefined;
    throw new Refusal(`${origin} is not valid JSON, so its "signalbox" block cannot be read.`);
  }
  const block = manifest.signalbox;
  if (block === undefined) return undefined;
  if (!isRecord(block)) {
    throw new Refusal(
      `${origin}: "signalbox" must be an object, like { "rulesUrl": "https://…" }.`,
    );
  }
  refuseMisspeltFields(block, origin);

  const label = (field: string) => `${origin}: signalbox.${field}`;
  const locate = (path: string) => relative(".", resolve(root, path));
  const name = typeof manifest.name === "string" ? manifest.name : "";
  return {
    rulesUrls: readList(block.rulesUrl, label("rulesUrl"), checkRulesUrl),
    publicKeys: readList(block.publicKey, label("publicKey"), checkPublicKey),
    prefix: readText(block.prefix, label("prefix")) ?? name,
    pollSeconds: typeof block.pollSeconds === "number" ? block.pollSeconds : undefined,
    runsOnWeb: manifest.browser !== undefined,
    flags: locate(readText(block.flags, label("flags")) ?? DEFAULT_PATHS.flags),
    out: locate(readText(block.out, label("out")) ?? DEFAULT_PATHS.out),
    privateKey: locate(DEFAULT_PATHS.privateKey),
  };
}

/** The private keys to sign with, as `--key` names them. It is empty if none is at hand. */
export function keySources(given: string[] | undefined, block: Block | undefined): string[] {
  if (given?.length) return given;
  if (!block?.publicKeys.length) return [];
  if (process.env[PRIVATE_KEY_VARIABLE]) return [`env:${PRIVATE_KEY_VARIABLE}`];
  return existsSync(block.privateKey) ? [block.privateKey] : [];
}

/** Other fields are the library's options, which the library checks. */
function refuseMisspeltFields(block: Record<string, unknown>, origin: string): void {
  for (const field of Object.keys(block)) {
    const meant = FIELDS.find((known) => leven(known.toLowerCase(), field.toLowerCase()) <= 2);
    if (meant && meant !== field) {
      throw new Refusal(`${origin}: signalbox.${field} is not an option. Did you mean ${meant}?`);
    }
  }
}

function readText(value: unknown, label: string): string | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value === "string" && value.trim()) return value.trim();
  throw new Refusal(`${label} must be a string that is not empty.`);
}

/** A message never quotes the value, which may be a secret that was pasted by mistake. */
function readList(
  value: unknown,
  label: string,
  check: (text: string) => string | undefined,
): string[] {
  if (value === undefined || value === null) return [];
  const entries: unknown[] = Array.isArray(value) ? value : [value];
  if (entries.length === 0) throw new Refusal(`${label} is an empty list.`);
  return entries.map((entry, index) => {
    const entryLabel = Array.isArray(value) ? `${label}[${index}]` : label;
    const text = readText(entry, entryLabel) ?? "";
    const problem = check(text);
    if (problem) throw new Refusal(`${entryLabel} ${problem}.`);
    return text;
  });
}

function checkPublicKey(text: string): string | undefined {
  if (isPublicKey(text)) return undefined;
  return /PRIVATE KEY|^MIG/.test(text)
    ? 'holds a private key, which must never ship. Make a new one with "signalbox keygen", and use the line that it prints'
    : 'must be the line that "signalbox keygen" prints';
}
