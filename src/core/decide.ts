import type { User } from "./context";
import { type Catalog, type Channel, KILL_SWITCH, NOTICES } from "./definitions";
import {
  type Choices,
  type FeatureInputs,
  type Resolution,
  resolveFeature,
  type Switches,
} from "./features";
import type { Snapshot } from "./flags";
import { frozenCopy } from "./json";
import { applyLayer, type FlagLayer } from "./layer";
import { readingsOf, withDefaults } from "./snapshot";
import { userCache } from "./state/answer";
import { sameValues } from "./state/cache";
import type { FlagState } from "./state/state";

export type State = "starting" | "enabled" | "disabled";

export interface FeatureState extends Resolution {
  /** What a reload would make it, if that differs. */
  afterReload?: Resolution;
}

/** What the members return. */
export interface Decision {
  readonly state: State;
  readonly flags: Snapshot;
  readonly features: ReadonlyMap<string, FeatureState>;
  readonly user?: User;
  /** The values that features which need a reload got when the extension was first enabled. */
  readonly locked: ReadonlyMap<string, Resolution>;
}

export interface DecisionInput {
  catalog: Catalog;
  channel: Channel;
  choices: Choices;
  /** It is absent until what is stored has been read. */
  flagState?: FlagState;
  user?: User;
  layer?: FlagLayer;
  /** The host of the service that is being asked, if any is. */
  host?: string;
  /** Whether the start may still wait for that service. */
  mayWait?: boolean;
  /** A test's word, which beats the verdict. */
  forcedState?: "enabled" | "disabled";
  overrides?: Switches;
}

/** Turns what is known into what the members return. */
export function decide(input: DecisionInput, previous?: Decision): Decision {
  const state = input.forcedState ?? decideState(input, previous?.state ?? "starting");
  const layer = state === "enabled" ? input.layer : undefined;
  const flags = decideFlags(input, state, layer);
  const user = layer?.user ?? input.user;
  const inputs = {
    extensionEnabled: state === "enabled",
    channel: input.channel,
    choices: input.choices,
    account: user,
    flags,
  };
  return { state, flags, user, ...decideFeatures(input, inputs, previous?.locked) };
}

/** Whether the state, a flag's value or a feature's value differs. */
export function hasChanged(before: Decision, after: Decision): boolean {
  return (
    before.state !== after.state ||
    !sameValues(before.flags, after.flags) ||
    [...after.features].some(([key, { enabled }]) => enabled !== before.features.get(key)?.enabled)
  );
}

function decideState({ flagState, host, mayWait }: DecisionInput, previous: State): State {
  if (!flagState) return "starting";
  const { device, user, kill, answeredAt } = flagState;
  // A feature that needs a reload is decided at the start, so a user who is already known counts.
  const awaitsUser = user !== undefined && !user.flags && !user.error && !kill;
  const awaitsAnswer = !device.error && (answeredAt === undefined || awaitsUser);
  if (previous === "starting" && mayWait && host !== undefined && awaitsAnswer) return "starting";
  return kill ? "disabled" : "enabled";
}

function decideFlags(input: DecisionInput, state: State, layer?: FlagLayer): Snapshot {
  const { catalog, flagState, host } = input;
  if (!flagState) return withDefaults(catalog, []);
  const { device, kill, answeredAt } = flagState;

  const own = readingsOf(userCache(flagState), "remote");
  const isFailing = device.error !== undefined || answeredAt === undefined;
  const failingSince = isFailing ? (answeredAt ?? -Infinity) : undefined;
  const layers = layer ? applyLayer(own, layer, failingSince) : [own];
  const knowsNothing = !device.flags && layers.every(({ size }) => size === 0);
  const unreachableHost = state !== "starting" && knowsNothing ? host : undefined;
  const flags = withDefaults(catalog, layers, unreachableHost);

  // Only the device's verdict counts, whatever a user or a layer has for the kill switch.
  const { value, origin, at } = device.flags?.get(KILL_SWITCH) ?? {};
  const isServed = origin === "service" && value === !kill;
  const isRemembered = kill !== undefined || value === true;
  const source = isServed ? "remote" : isRemembered ? "remembered" : "default";
  const isDisabled = input.forcedState ? state === "disabled" : kill !== undefined;
  flags.set(KILL_SWITCH, { value: !isDisabled, source, at });
  if (kill) flags.set(NOTICES, { value: frozenCopy(kill.notices), source, at });
  return flags;
}

function decideFeatures(
  { catalog, overrides }: DecisionInput,
  inputs: FeatureInputs,
  alreadyLocked?: Decision["locked"],
): Pick<Decision, "features" | "locked"> {
  const features = new Map<string, FeatureState>();
  const locked = new Map(alreadyLocked);
  for (const [key, feature] of Object.entries(catalog.features)) {
    if (!feature.live && inputs.extensionEnabled && !locked.has(key)) {
      locked.set(key, resolveFeature(key, feature, inputs));
    }
    const current = resolveFeature(key, feature, { ...inputs, overrides });
    const atStart = locked.get(key);
    // A block is the publisher's emergency brake, and cannot wait for a reload.
    const isImmediate = current.source === "blocked" || current.source === "test";
    const needsReload = atStart && !isImmediate && atStart.enabled !== current.enabled;
    features.set(key, needsReload ? { ...atStart, afterReload: current } : current);
  }
  return { features, locked };
}
