import { BLOCKED_FEATURES, type Catalog, remoteKeyOf } from "../core/definitions";
import { expectations } from "../core/flags";
import { type Log, stackOf } from "../core/log";
import type { Decisions, Explanation, Lifecycle } from "./api";
import { checkUser, undeclared } from "./arguments";
import type { Control } from "./control";

interface Manner {
  log: Log;
  /** The only way out for an event. */
  send(kind: "exposure" | "metric", key: string): void;
  /** Scoped overrides exist only if this is set. */
  isUnderTest: boolean;
  /** For callers who cannot see the catalog: a key that is not in it reads as absent. */
  isLenient?: boolean;
}

/** The published face of a `Control`. */
export function decisionsOf<C extends Catalog>(control: Control, catalog: C, manner: Manner) {
  const { flags, features, toggles, follower } = control;

  function refuse(kind: string, key: string, declared: object): undefined {
    if (!manner.isLenient) throw undeclared(kind, key, declared);
  }

  /** A flag that is served and not declared passes through. */
  function absentFlag(key: string): unknown {
    if (key in flags.values || expectations(catalog).has(key)) return flags.values[key];
    return refuse("flag", key, catalog.flags);
  }

  function explain(key: string): Explanation {
    const [state, feature] = [features.states.get(key), catalog.features[key]];
    const readingOf = (flag: string) => {
      const { value, source = "default", at } = flags.snapshot.get(flag) ?? {};
      return { value, source, ...(at !== undefined && { at: new Date(at).toISOString() }) };
    };
    if (!state || !feature || Object.hasOwn(catalog.flags, key)) {
      const isKnown = flags.snapshot.has(key) || expectations(catalog).has(key);
      if (!isKnown) refuse("flag or feature", key, { ...catalog.flags, ...catalog.features });
      return readingOf(key);
    }
    const blocks = flags.values[BLOCKED_FEATURES];
    const isListed = state.source === "blocked" && Array.isArray(blocks) && blocks.includes(key);
    const basis = isListed
      ? BLOCKED_FEATURES
      : state.source === "remote" && remoteKeyOf(key, feature);
    return { ...(basis && readingOf(basis)), value: state.enabled, source: state.source };
  }

  function override(feature: string, enabled: boolean) {
    const revert = features.override(feature, enabled);
    control.update();
    return {
      dispose() {
        revert();
        control.update();
      },
    };
  }

  const decisions: Omit<Decisions<C>, "state" | "health"> = {
    ready: control.ready,
    onDidChange(listener, thisArg, disposables) {
      // Somebody else's code must not be able to break the kill switch.
      const subscription = control.onDidChange(() => {
        (async () => await listener.call(thisArg))().catch((error: unknown) =>
          manner.log.error(`A listener failed: ${stackOf(error)}`),
        );
      });
      disposables?.push(subscription);
      return subscription;
    },
    flag: (key) => flags.values[key] ?? absentFlag(key),
    isEnabled: (key) => features.enabled[key] ?? refuse("feature", key, catalog.features) ?? false,
    isFeatureActive(key) {
      if (!Object.hasOwn(catalog.toggles, key)) refuse("toggle", key, catalog.toggles);
      return toggles.isFeatureActive(key);
    },
    explain: explain as Decisions<C>["explain"],
    experiment(key) {
      const { vetted, origin } = follower.holdings.device?.get(key) ?? {};
      if (vetted === undefined) return catalog.flags[key]?.default ?? absentFlag(key);
      // The service would not know which of its variations a remembered value was.
      if (origin === "heard" && control.mayReport) manner.send("exposure", key);
      return vetted;
    },
    track(metric) {
      if (control.mayReport) manner.send("metric", metric);
    },
    ...(manner.isUnderTest && { override }),
  };
  // A getter in the literal would make V8 keep it as a dictionary, and slow every read.
  return Object.defineProperties(decisions, {
    state: { get: () => control.state, enumerable: true },
    health: { get: () => follower.health, enumerable: true },
  }) as Decisions<C>;
}

export function lifecycleOf<C extends Catalog>(control: Control, catalog: C): Lifecycle<C> {
  return {
    whileEnabled(start, feature) {
      checkFeature(catalog, feature);
      control.whileEnabled(start, feature);
    },
    identify(user) {
      if (!user) return control.identify(undefined);
      checkUser(user);
      // The author's object may hold more, such as a token.
      const { key, email, organization, attributes } = user;
      control.identify({ key, email, organization, attributes: { ...attributes } });
    },
    dispose: () => control.dispose(),
  };
}

export function checkFeature({ features }: Catalog, feature: string | undefined): void {
  if (feature !== undefined && !Object.hasOwn(features, feature)) {
    throw undeclared("feature", feature, features);
  }
}
