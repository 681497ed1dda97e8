import { setTimeout as sleep } from "node:timers/promises";
import type { Catalog } from "../../core/definitions";
import { Fault } from "../../platform/fault";
import type { HttpReply } from "../../platform/http";
import { readRulesFile, type RulesFile } from "../../sources/rules/file";
import { Refusal } from "../arguments";
import { checksOrDefault } from "../flag-file/checks";
import { type FlagFile, loadFlagFile } from "../flag-file/read";
import { saysTheSame } from "../flag-file/rules-file";
import { unmarkedRevivals } from "../forecast/kills";
import { describeRules } from "../forecast/report";
import { type Block, readBlock } from "../project/block";
import { projectRoot } from "../project/sources";
import { fetchLive } from "../publish/live";
import { readBytes } from "../text-file";
import { describeDelay, describePublication } from "./timing";
import { readVsixBlock } from "./vsix";

const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 10_000;

export interface VerifyOptions {
  vsix?: string;
  /** In seconds. */
  wait?: number;
}

/** What an install gets from one address. */
type Check = { url: string } & (
  | { kind: "current" | "different"; file: RulesFile; reply: HttpReply }
  | { kind: "unusable"; fault: Fault }
);

/** Fails unless every address serves a file that installs accept, and that says what the flag file says. */
export async function verify(folder: string, options: VerifyOptions): Promise<void> {
  const block = await blockToVerify(folder, options.vsix);
  const checks = await checksOrDefault(folder);
  const flagFile = await loadFlagFile(block.flags, checks);
  const checkAll = () =>
    Promise.all(block.rulesUrls.map((url) => checkAddress(url, block.publicKeys, flagFile)));
  const results = await untilCurrent(checkAll, options.wait ?? 0);

  for (const result of results) console.log(report(result, block, checks.catalog).join("\n"));
  if (results.every(isCurrent)) return;
  const served = results.flatMap((result) => (result.kind === "different" ? [result.file] : []));
  const cure = await cureFor(served, block, flagFile);
  const waited = options.wait ? ` after ${options.wait} s` : "";
  const who = results.some(isCurrent) ? "Some installs may" : "Installs do";
  throw new Refusal(`${who} not get what ${block.flags} says${waited}. ${cure}`);
}

/** A VSIX gives what installs have. The paths are the project's, which may have moved since. */
async function blockToVerify(folder: string, vsix: string | undefined): Promise<Block> {
  const own = await readBlock(folder);
  if (vsix !== undefined) {
    const packaged = await readVsixBlock(vsix, projectRoot(folder) ?? folder);
    return own ? { ...packaged, flags: own.flags, out: own.out } : packaged;
  }
  if (own?.rulesUrls.length) return own;
  throw new Refusal(
    'package.json has no signalbox.rulesUrl. Add it with "signalbox init --url <address>", or give --vsix.',
  );
}

async function checkAddress(url: string, publicKeys: string[], flagFile: FlagFile): Promise<Check> {
  try {
    const reply = await fetchLive(url);
    if (!reply) throw new Fault("HTTP 404: there is no file at this address.", "lasting");
    const file = await readRulesFile(reply.text, publicKeys);
    return { url, kind: saysTheSame(flagFile, file) ? "current" : "different", file, reply };
  } catch (error) {
    if (error instanceof Fault) return { url, kind: "unusable", fault: error };
    throw error;
  }
}

function isCurrent({ kind }: Check): boolean {
  return kind === "current";
}

/** Gives the last results, whether or not they are good by then. */
async function untilCurrent(checkAll: () => Promise<Check[]>, seconds: number): Promise<Check[]> {
  const deadline = Date.now() + seconds * 1000;
  let results = await checkAll();
  if (seconds > 0 && !results.every(isCurrent)) {
    console.log(`Waiting up to ${seconds} s for the host.`);
  }
  let pauseMs = FIRST_PAUSE_MS;
  while (!results.every(isCurrent)) {
    const leftMs = deadline - Date.now();
    const retryAfterMs = Math.max(
      ...results.map((result) => (result.kind === "unusable" ? result.fault.retryAfterMs : 0)),
    );
    if (leftMs <= retryAfterMs) break;
    await sleep(Math.min(Math.max(pauseMs, retryAfterMs), leftMs));
    pauseMs = Math.min(pauseMs * 1.5, LONGEST_PAUSE_MS);
    results = await checkAll();
  }
  return results;
}

function report(check: Check, block: Block, catalog: Catalog): string[] {
  if (check.kind === "unusable") {
    return [`${check.url} is of no use to installs. ${check.fault.message}`];
  }
  const { url, file, reply } = check;
  const agreement = isCurrent(check) ? "and it says" : "but it does not say";
  const lines = [
    ...describeRules(file, catalog, Date.now()),
    describePublication(file, reply),
    describeDelay(file, reply, block.pollSeconds),
  ];
  if (block.publicKeys.length === 0) {
    lines.push("There is no publicKey, so installs obey whatever this address serves.");
  }
  if (block.runsOnWeb && !reply.header("access-control-allow-origin")) {
    lines.push("It came with no Access-Control-Allow-Origin, which the web build needs.");
  }
  const heading = `Installs accept ${url}, ${agreement} what ${block.flags} says.`;
  return [heading, ...lines.map((text) => text.replace(/^/gm, "  "))];
}

/** Never advises an upload that would undo what a colleague has published. */
async function cureFor(served: RulesFile[], block: Block, flagFile: FlagFile): Promise<string> {
  const { flags, out } = block;
  if (served.some((file) => unmarkedRevivals(file, flagFile, Date.now()).length > 0)) {
    return `The live file has a kill that ${flags} lacks, and an upload would lift it. Unless you mean that, pull first.`;
  }
  const local = await readBytes(out)
    .then((bytes) => readRulesFile(bytes?.toString() ?? "", block.publicKeys))
    .catch(() => undefined);
  const publish = `"signalbox publish", and upload ${out}.`;
  if (local && served.some((file) => file.sequence > local.sequence)) {
    return `The live file is newer than ${out}, so pull first. If they still differ, run ${publish}`;
  }
  if (!local || !saysTheSame(flagFile, local)) return `Run ${publish}`;
  return `Upload ${out}. If you just did, add --wait 600 to wait for the host.`;
}
