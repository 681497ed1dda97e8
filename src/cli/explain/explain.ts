import { type Context, type Device, deviceContext } from "../../core/context";
import {
  BLOCKED_FEATURES,
  type Channel,
  KILL_SWITCH,
  NOTICES,
  remoteKeyOf,
} from "../../core/definitions";
import { type Resolution, resolveFeature } from "../../core/features";
import { mergeListFlags, vetFlags } from "../../core/flags";
import { type Notice, noticesIn } from "../../core/notices";
import type { Checks } from "../flag-file/checks";

/** An entry of the plain sections that is for the version. */
export interface MatchedEntry {
  line: number;
  entry: string;
  does: string;
  /** Its `when` and its dates, or empty. */
  where: string;
  /** Whether it takes effect on this device, at this time. */
  applies: boolean;
  feature?: string;
  /** The percentage, if it has one. */
  share?: string;
}

interface Answer {
  values: Map<string, unknown>;
  /** Why a flag has its value, or `undefined` if there is no such flag. */
  reasonOf(key: string): string | undefined;
  entries: MatchedEntry[];
  problems: string[];
}

/** Asks a flag file or a live service. */
export type Ask = (context: Context) => Promise<Answer>;

export interface Explanation {
  version: string;
  outcome: "enabled" | "deprecated" | "disabled";
  /** Why the kill switch and the notices have their values. */
  rules: { enable: string; notices: string };
  notices: Notice[];
  /** For a user who has made no choice. */
  features: Record<string, Resolution>;
  entries: MatchedEntry[];
  /** Values that the extension would ignore. */
  problems: string[];
}

/** What one version would get, by the functions that the extension itself decides with. */
export async function explain(
  version: string,
  device: Device & { channel: Channel },
  ask: Ask,
  { catalog, isOwn }: Pick<Checks, "catalog" | "isOwn">,
): Promise<Explanation> {
  const context = deviceContext({
    ...device,
    extensionVersion: version,
    attributes: { ...(!isOwn && { "sidecar.version": version }), ...device.attributes },
  });
  const answer = await ask(context);
  const vetted = vetFlags(catalog, answer.values);
  const values = mergeListFlags(vetted.values);
  const isEnabled = values.get(KILL_SWITCH) !== false;
  const notices = noticesIn(values.get(NOTICES)).filter(({ afterGoingBack }) => !afterGoingBack);
  const isDeprecated = notices.some(({ type }) => type === "deprecation");
  const circumstances = {
    extensionEnabled: isEnabled,
    channel: device.channel,
    flags: new Map(Array.from(values, ([key, value]) => [key, { value, source: "remote" }])),
    choices: { user: {}, accounts: {} },
  };
  // The flags may be any extension's, so Signalbox's own features are shown only if they are named.
  const blocked = [values.get(BLOCKED_FEATURES)].flat();
  const features = Object.entries(catalog.features)
    .filter(
      ([key, feature]) =>
        isOwn || blocked.includes(key) || answer.values.has(remoteKeyOf(key, feature)),
    )
    .map(([key, feature]) => [key, resolveFeature(key, feature, circumstances)] as const);
  return {
    version,
    outcome: !isEnabled ? "disabled" : isDeprecated ? "deprecated" : "enabled",
    rules: {
      enable: answer.reasonOf(KILL_SWITCH) ?? "the default",
      notices: answer.reasonOf(NOTICES) ?? "the default",
    },
    notices,
    features: Object.fromEntries(features),
    entries: answer.entries,
    problems: [...answer.problems, ...vetted.problems],
  };
}
