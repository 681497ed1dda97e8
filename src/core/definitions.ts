import { type Notice, readNotices } from "./notices";

export const channels = ["debug", "dogfood", "preview", "release"] as const;
export type Channel = (typeof channels)[number];
export type Stage = "off" | Channel;

export interface Entry {
  /** What it does, in plain words. A feature's description is shown to users. */
  description: string;
  /** The team or area that looks after it. */
  maintainer: string;
}

export interface FlagDefinition<Value = unknown> extends Entry {
  /** A served value must have the same JSON type; for an array, that is an array of strings. */
  default: Value;
  /** Checks a richer type. Return `undefined` to refuse the value, or `skip` a part of it. */
  read?: (value: unknown, skip: (problem: string) => void) => Value | undefined;
}

export interface FeatureDefinition extends Entry {
  stage: Stage;
  /** If false, the feature keeps its value until the window is reloaded. */
  live: boolean;
  /** The flag that rolls it out. The default is `ide.feature.<key>`. */
  remoteKey?: string;
  enabledUserHashes?: readonly string[];
  enabledEmailHashes?: readonly string[];
  enabledOrgIdHashes?: readonly string[];
}

export interface Catalog {
  flags: Readonly<Record<string, FlagDefinition>>;
  features: Readonly<Record<string, FeatureDefinition>>;
  toggles: Readonly<Record<string, Entry>>;
}

export type FlagKey<C extends Catalog> = keyof C["flags"] & string;
export type FlagValue<C extends Catalog, K extends FlagKey<C>> = C["flags"][K]["default"];
export type FeatureKey<C extends Catalog> = keyof C["features"] & string;
// eslint-disable-next-line @typescript-eslint/no-unnecessary-template-expression -- an enum's text fits too
export type ToggleKey<C extends Catalog> = `${keyof C["toggles"] & string}`;

export type FlagDefinitions<Values> = { [K in keyof Values]: FlagDefinition<Values[K]> };

export const KILL_SWITCH = "ide.global.enable";
export const NOTICES = "ide.global.notices";
export const TELEMETRY = "ide.segment.enable";
export const BLOCKED_FEATURES = "ide.features.blocked";
export const POLL_SECONDS = "ide.global.pollSeconds";

export interface ControlFlags {
  "ide.global.enable": boolean;
  "ide.global.notices": readonly Notice[];
  "ide.segment.enable": boolean;
  "ide.features.blocked": readonly string[];
}

export function unreachableNotice(host = "LaunchDarkly.com"): Notice {
  return {
    message: `Unable to reach ${host}`,
    suggestion: "Some feature may not work as expected.",
  };
}

const maintainer = "release control";

/** The flags that release control itself obeys. Every catalog has them. */
const controlFlags: FlagDefinitions<ControlFlags> = {
  [KILL_SWITCH]: { default: true, description: "False disables this version.", maintainer },
  [NOTICES]: {
    default: [unreachableNotice()],
    read: readNotices,
    description: "Notices from the publisher.",
    maintainer,
  },
  [TELEMETRY]: { default: true, description: "False stops all telemetry.", maintainer },
  [BLOCKED_FEATURES]: {
    default: [],
    description: "Features that are off, whatever the user chose.",
    maintainer,
  },
};

type MoreThan<Keys, Limit extends unknown[], All = Keys> = [Keys] extends [never]
  ? false
  : Limit extends [unknown, ...infer Rest]
    ? Keys extends unknown
      ? MoreThan<Exclude<All, Keys>, Rest>
      : never
    : true;

/** Makes a sixth toggle a compile error. */
export type AtMostFive<Keys> =
  true extends MoreThan<Keys, [1, 2, 3, 4, 5]>
    ? "At most five experimental toggles: finish or remove one"
    : unknown;

/** Declares an extension's remote flags, features and toggles, and gives their keys types. */
export function defineCatalog<
  Values = unknown,
  Feature extends string = never,
  Toggle extends string = never,
>(entries: {
  flags?: FlagDefinitions<Values>;
  features?: Record<Feature, FeatureDefinition>;
  toggles?: Record<Toggle, Entry> & NoInfer<AtMostFive<Toggle>>;
}): {
  flags: FlagDefinitions<ControlFlags & Values>;
  features: Record<Feature, FeatureDefinition>;
  toggles: Record<Toggle, Entry>;
};
export function defineCatalog({ flags, features = {}, toggles = {} }: Partial<Catalog>): Catalog {
  for (const [key, feature] of Object.entries(features)) {
    const { enabledUserHashes = [], enabledEmailHashes = [], enabledOrgIdHashes = [] } = feature;
    const hashes = [...enabledUserHashes, ...enabledEmailHashes, ...enabledOrgIdHashes];
    if (!hashes.every((hash) => /^[\da-f]{8}$/.test(hash))) {
      throw new Error(
        `An allow list of ${key} holds something that "signalbox hash" did not make.`,
      );
    }
  }
  return { flags: { ...controlFlags, ...flags }, features, toggles };
}

export function remoteKeyOf(key: string, feature: FeatureDefinition): string {
  return feature.remoteKey ?? `ide.feature.${key}`;
}
