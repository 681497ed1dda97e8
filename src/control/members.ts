import { BLOCKED_FEATURES, type Catalog, remoteKeyOf } from "../core/definitions";
import { flagTypesOf } from "../core/flags";
import { frozenCopy } from "../core/json";
import { type Log, stackOf } from "../core/log";
import type { FeatureToggle } from "../core/toggles";
import type { Decisions, Explanation, Lifecycle, UsageEvent } from "./api";
import { checkUser, undeclared } from "./arguments";
import type { Controller } from "./controller";
import type { Runs } from "./runs";

interface MemberOptions<C extends Catalog> {
  catalog: C;
  controller: Controller;
  toggles: FeatureToggle<string>;
  log: Log;
  /** The only way out for an exposure or a metric. */
  report: (event: UsageEvent) => void;
  /** Scoped overrides exist only if this is set. */
  isUnderTest: boolean;
  /** For callers who cannot see the catalog: a key that is not in it reads as absent. */
  isLenient?: boolean;
}

/** The published members that read a decision. */
export function decisionsOf<C extends Catalog>(options: MemberOptions<C>): Decisions<C> {
  const { catalog, controller, toggles, log, report } = options;

  function refuse(kind: string, key: string, declared: object): undefined {
    if (!options.isLenient) throw undeclared(kind, key, declared);
  }

  function isKnownFlag(key: string): boolean {
    return controller.decision.flags.has(key) || flagTypesOf(catalog).has(key);
  }

  /** A flag that is served and not declared passes through. */
  function absentFlag(key: string): unknown {
    return isKnownFlag(key) ? controller.values[key] : refuse("flag", key, catalog.flags);
  }

  function explainFlag(key: string): Explanation {
    const { value, source = "default", at } = controller.decision.flags.get(key) ?? {};
    return at === undefined ? { value, source } : { value, source, at: new Date(at).toISOString() };
  }

  function explain(key: string): Explanation {
    const state = controller.decision.features.get(key);
    const feature = catalog.features[key];
    if (!state || !feature || Object.hasOwn(catalog.flags, key)) {
      const declared = { ...catalog.flags, ...catalog.features };
      if (!isKnownFlag(key)) refuse("flag or feature", key, declared);
      return explainFlag(key);
    }
    const explanation = { value: state.enabled, source: state.source };
    const blocks = controller.values[BLOCKED_FEATURES];
    if (state.source === "blocked" && Array.isArray(blocks) && blocks.includes(key)) {
      return { ...explainFlag(BLOCKED_FEATURES), ...explanation };
    }
    const isRollout = state.source === "remote";
    return isRollout ? { ...explainFlag(remoteKeyOf(key, feature)), ...explanation } : explanation;
  }

  const decisions: Omit<Decisions<C>, "state" | "health"> = {
    ready: controller.ready,
    onDidChange(listener, thisArg, disposables) {
      // Somebody else's code must not be able to break the kill switch.
      const subscription = controller.onDidChange(() =>
        callSafely("A listener", () => listener.call(thisArg), log),
      );
      disposables?.push(subscription);
      return subscription;
    },
    flag: (key) => controller.values[key] ?? absentFlag(key),
    isEnabled: (key) =>
      controller.enabled[key] ?? refuse("feature", key, catalog.features) ?? false,
    isFeatureActive(key) {
      if (!Object.hasOwn(catalog.toggles, key)) refuse("toggle", key, catalog.toggles);
      return toggles.isFeatureActive(key);
    },
    explain: explain as Decisions<C>["explain"],
    experiment(key) {
      // The unit of an experiment is the device, whoever is signed in.
      const value = controller.flagState?.device.flags?.get(key)?.value;
      if (value === undefined) return frozenCopy(catalog.flags[key]?.default) ?? absentFlag(key);
      if (controller.mayReport) report({ kind: "exposure", key, value });
      return value;
    },
    track(key) {
      if (controller.mayReport) report({ kind: "metric", key });
    },
    ...(options.isUnderTest && {
      override: (feature, enabled) => controller.override(feature, enabled),
    }),
  };
  // A getter in the literal would make V8 keep it as a dictionary, and slow every read.
  return Object.defineProperties(decisions, {
    state: { get: () => controller.decision.state, enumerable: true },
    health: { get: () => controller.health, enumerable: true },
  }) as Decisions<C>;
}

/** Those, and the published members that run the author's code. */
export function membersOf<C extends Catalog>(
  options: MemberOptions<C>,
  runs: Runs,
  dispose: () => Promise<void>,
): Decisions<C> & Lifecycle<C> {
  const { catalog, controller } = options;
  const lifecycle: Omit<Lifecycle<C>, "started"> = {
    dispose,
    whileEnabled(start, feature) {
      checkFeature(catalog, feature);
      runs.add(start, feature);
    },
    identify(user) {
      if (!user) return controller.identify(undefined);
      checkUser(user);
      // The author's object may hold more, such as a token.
      const { key, email, organization, attributes } = user;
      controller.identify({ key, email, organization, attributes: { ...attributes } });
    },
  };
  const members = Object.assign(decisionsOf(options), lifecycle);
  const started = { get: () => runs.started(), enumerable: true };
  return Object.defineProperty(members, "started", started) as Decisions<C> & Lifecycle<C>;
}

export function checkFeature({ features }: Catalog, feature: string | undefined): void {
  if (feature !== undefined && !Object.hasOwn(features, feature)) {
    throw undeclared("feature", feature, features);
  }
}

/** Calls the author's code, and only logs a throw or a rejection. */
export function callSafely(what: string, call: () => unknown, log: Log): void {
  const attempt = async () => await call();
  attempt().catch((error: unknown) => log.error(`${what} failed: ${stackOf(error)}`));
}
