import { existsSync } from "node:fs";
import type { Attributes } from "../core/context";
import type { Channel } from "../core/definitions";
import { describeSystem } from "../platform/node/operating-system";
import { BAD_USAGE, Refusal } from "./arguments";
import { askService } from "./ask-service";
import { explain, formatExplanations, formatFeatures } from "./explain";
import { scrutinyOrDefault } from "./project/scrutiny";
import { createEvaluator } from "./serve/evaluator";
import { loadRules } from "./flag-file/read";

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
  const file = options.file ?? (!isLive && existsSync("flags.yaml") ? "flags.yaml" : undefined);
  const scrutiny = await scrutinyOrDefault(".", options.catalog);
  const evaluate = file
    ? await createEvaluator(await loadRules(file, scrutiny.catalog, scrutiny.reviews))
    : clientSideId && askService(clientSideId, baseUrl);
  if (!evaluate) throw new Refusal("Give --file or --client-side-id.", BAD_USAGE);
  const device = {
    // One key for every run: LaunchDarkly bills for each new one.
    key: "signalbox-explain",
    ...{ bucket, vscodeVersion, channel, os: describeSystem() },
    // An install does not tell a service the time.
    attributes: { ...(file && { now: options.at ?? Date.now() }), ...options.attribute },
  };
  const explanations = await Promise.all(
    versions.map((version) => explain(version, device, evaluate, scrutiny)),
  );
  const tables = [formatExplanations(explanations), formatFeatures(explanations)];
  console.log(
    options.json ? JSON.stringify(explanations, undefined, 2) : tables.filter(Boolean).join("\n\n"),
  );
}
