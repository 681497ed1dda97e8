import type { Attributes } from "../../core/context";
import type { Channel } from "../../core/definitions";
import { describeSystem } from "../../platform/node/operating-system";
import { BAD_USAGE, Refusal } from "../arguments";
import { attributeMeant } from "../flag-file/attributes";
import { checksOrDefault } from "../flag-file/checks";
import { SHORT_NAMES } from "../flag-file/plain/when";
import { loadFlagFile, projectFlagFile } from "../flag-file/read";
import { warningAboutSpelling } from "../flag-file/review/clauses";
import { askFile } from "./ask-file";
import { askService } from "./ask-service";
import { explain } from "./explain";
import { formatExplanations } from "./tables";

export interface ExplainOptions {
  file?: string;
  clientSideId?: string;
  baseUrl?: string;
  catalog?: string | false;
  vscodeVersion?: string;
  bucket: number;
  channel: Channel;
  attribute?: Attributes;
  at?: number;
  json?: boolean;
}

export async function runExplain(versions: string[], options: ExplainOptions): Promise<void> {
  const { clientSideId, baseUrl, vscodeVersion, bucket, channel } = options;
  const isLive = clientSideId ?? baseUrl;
  const file = options.file ?? (isLive ? undefined : await projectFlagFile("."));
  const checks = await checksOrDefault(".", options.catalog);
  const ask = file
    ? askFile(await loadFlagFile(file, checks))
    : clientSideId && askService(clientSideId, baseUrl);
  if (!ask) throw new Refusal("Give --file or --client-side-id.", BAD_USAGE);
  warnOfMisspellings(options.attribute);
  // An install does not send the time to a service.
  const time: Attributes = file ? { now: options.at ?? Date.now() } : {};
  const device = {
    // LaunchDarkly bills for each new key, so every run has the same one.
    key: "signalbox-explain",
    bucket,
    vscodeVersion,
    channel,
    os: describeSystem(),
    attributes: { ...time, ...options.attribute },
  };
  const explanations = await Promise.all(
    versions.map((version) => explain(version, device, ask, checks)),
  );
  console.log(
    options.json ? JSON.stringify(explanations, undefined, 2) : formatExplanations(explanations),
  );
}

/** A misspelt attribute matches no entry, so a disabled version would seem to be enabled. */
function warnOfMisspellings(attributes: Attributes = {}): void {
  for (const [name, value] of Object.entries(attributes)) {
    const meant = SHORT_NAMES.get(name) ?? attributeMeant(name);
    const warning = meant
      ? `a device has no attribute "${name}". Write ${meant}`
      : warningAboutSpelling(name, value);
    if (warning) console.error(`--attribute: ${warning}.`);
  }
}
