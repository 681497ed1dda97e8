import { type Context, type Device, deviceContext } from "../../core/context";
import { decide, type State } from "../../core/decide";
import {
  BLOCKED_FEATURES,
  type Channel,
  KILL_SWITCH,
  NOTICES,
  remoteKeyOf,
} from "../../core/definitions";
import type { Resolution } from "../../core/features";
import { type Notice, noticesIn } from "../../core/notices";
import { reduce } from "../../core/state/reduce";
import { initialState } from "../../core/state/state";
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

interface ExplainedAnswer {
  values: Map<string, unknown>;
  /** Why a flag has its value, or `undefined` if there is no such flag. */
  reasonOf(key: string): string | undefined;
  entries: MatchedEntry[];
  problems: string[];
}

/** Asks a flag file or a live service. */
export type Ask = (context: Context) => Promise<ExplainedAnswer>;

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
  const served = new Map(Array.from(answer.values, ([key, value]) => [key, { value }]));
  const event = { kind: "values", answer: served, context } as const;
  const { state: flagState } = reduce(initialState(catalog, context), event, Date.now());
  const choices = { user: {}, accounts: {} };
  const decision = decide({ catalog, channel: device.channel, choices, flagState });

  const notices = noticesIn(decision.flags.get(NOTICES)?.value).filter(
    ({ afterGoingBack }) => !afterGoingBack,
  );
  // The flags may be any extension's, so Signalbox's own features are shown only if they are named.
  const blocked = [decision.flags.get(BLOCKED_FEATURES)?.value].flat();
  const namedKeys = Object.entries(catalog.features)
    .filter(([key, feature]) => blocked.includes(key) || served.has(remoteKeyOf(key, feature)))
    .map(([key]) => key);
  const features = [...decision.features].filter(([key]) => isOwn || namedKeys.includes(key));
  return {
    version,
    outcome: outcomeOf(decision.state, notices),
    rules: {
      enable: answer.reasonOf(KILL_SWITCH) ?? "the default",
      notices: answer.reasonOf(NOTICES) ?? "the default",
    },
    notices,
    features: Object.fromEntries(features),
    entries: answer.entries,
    problems: [...answer.problems, ...flagState.device.wrongValues],
  };
}

function outcomeOf(state: State, notices: Notice[]): Explanation["outcome"] {
  if (state === "disabled") return state;
  return notices.some(({ type }) => type === "deprecation") ? "deprecated" : "enabled";
}
