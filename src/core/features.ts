import { accountKey, type User } from "./context";
import {
  BLOCKED_FEATURES,
  type Channel,
  channels,
  type FeatureDefinition,
  remoteKeyOf,
  type Stage,
} from "./definitions";
import type { Snapshot } from "./flags";
import { fnv1a, hashEmail } from "./hash";

/** Strongest first. */
export const featureLayers = [
  "test",
  "blocked",
  "account",
  "user",
  "remote",
  "allowlist",
  "stage",
] as const;
export type FeatureLayer = (typeof featureLayers)[number];

export interface Resolution {
  enabled: boolean;
  source: FeatureLayer;
}

export type Switches = Readonly<Record<string, boolean>>;

export interface Choices {
  user: Switches;
  /** By `<organization id>/<user id>`. */
  accounts: Readonly<Record<string, Switches>>;
}

export interface FeatureInputs {
  extensionEnabled: boolean;
  channel: Channel;
  flags: Snapshot;
  choices: Choices;
  account?: User;
  overrides?: Switches;
}

/** Decides one feature, and says which layer decided. The editor and the sidecar both use it. */
export function resolveFeature(
  key: string,
  feature: FeatureDefinition,
  inputs: FeatureInputs,
): Resolution {
  const { channel, flags, choices, account, overrides } = inputs;
  const layers: Record<Exclude<FeatureLayer, "stage">, unknown> = {
    test: overrides?.[key],
    blocked: isBlocked(key, feature, inputs) ? false : undefined,
    account: account && choices.accounts[accountKey(account)]?.[key],
    user: choices.user[key],
    remote: flags.get(remoteKeyOf(key, feature))?.value,
    allowlist: account && isAllowListed(feature, account) ? true : undefined,
  };
  for (const source of featureLayers) {
    const enabled = source !== "stage" ? layers[source] : undefined;
    if (typeof enabled === "boolean") return { enabled, source };
  }
  return { enabled: isOnByDefault(feature.stage, channel), source: "stage" };
}

function isBlocked(key: string, { stage }: FeatureDefinition, inputs: FeatureInputs): boolean {
  const blocked = inputs.flags.get(BLOCKED_FEATURES)?.value;
  return (
    !inputs.extensionEnabled ||
    (Array.isArray(blocked) && blocked.includes(key)) ||
    (stage === "debug" && inputs.channel !== "debug")
  );
}

function isAllowListed(feature: FeatureDefinition, account: User): boolean {
  return Boolean(
    feature.enabledUserHashes?.includes(fnv1a(account.key)) ||
    (account.organization && feature.enabledOrgIdHashes?.includes(fnv1a(account.organization))) ||
    (account.email && feature.enabledEmailHashes?.includes(hashEmail(account.email))),
  );
}

export function isOnByDefault(stage: Stage, channel: Channel): boolean {
  return stage !== "off" && channels.indexOf(channel) <= channels.indexOf(stage);
}

/** Whether every user of a channel is offered the feature, in the Lab and the Settings editor. */
export function isOffered(stage: Stage, channel: Channel): boolean {
  return channel === "debug" || stage === "preview" || isOnByDefault(stage, channel);
}
