import { type Device, deviceContext } from "../core/context";
import type { Catalog, Channel } from "../core/definitions";
import { type Disposable, Emitter } from "../core/events";
import { logTo } from "../core/log";
import { FeatureToggle } from "../core/toggles";
import { createFakeSource, type FakeFlags } from "../sources/fake";
import { FlagStore } from "../sources/flag-store";
import { logProblems } from "../sources/problem-log";
import type { Decisions, Lifecycle, State, UsageEvent } from "./api";
import { Controller } from "./controller";
import { membersOf } from "./members";
import { Runs } from "./runs";
import { Settings } from "./settings/settings";
import { type MemorySettings, memorySettings } from "./settings/settings-store";
import { reportStateChanges } from "./state-reports";

export interface TestOptions {
  /** What the flag service answers at first. */
  flags?: Record<string, unknown>;
  /** The user's settings, without the prefix: `{ features: { preview: true } }`. */
  settings?: Record<string, unknown>;
  /** The default is `release`. */
  channel?: Channel;
}

export interface TestControl<C extends Catalog> extends Disposable {
  control: Decisions<C> & Lifecycle<C>;
  flags: FakeFlags;
  settings: MemorySettings;
  /** Every line that was logged. */
  log: string[];
}

/** The real release control over a fake service and in-memory settings. It needs no VS Code. */
export function createTestControl<C extends Catalog>(
  catalog: C,
  options: TestOptions = {},
): TestControl<C> {
  const lines: string[] = [];
  const log = logTo((_, message) => lines.push(message));
  const settingsStore = memorySettings(options.settings);
  const settings = new Settings(settingsStore, catalog, log);
  const channel = options.channel ?? "release";
  const consent = { isGiven: true, onDidChange: new Emitter().event };
  const controller = new Controller({ catalog, channel, settings, consent, log, waitMs: 0 });
  const runs = new Runs(controller, log);
  reportStateChanges(controller, log);

  const device: Device = { key: "test", bucket: 0, os: {} };
  const store = new FlagStore(catalog, deviceContext(device));
  logProblems(store, "The flag service", log);
  const { flags, source } = createFakeSource(store);
  // The flags are there before the first decision, so a test need not wait for `ready`.
  flags.set({ "ide.global.enable": true, ...options.flags });
  controller.connect({ device, store, source, host: "LaunchDarkly.com" });

  function dispose(): Promise<void> {
    controller.dispose();
    return runs.dispose();
  }
  const memberOptions = {
    catalog,
    controller,
    log,
    toggles: new FeatureToggle<string>(settings, catalog.toggles, log),
    report: ({ kind, key }: UsageEvent) => source.events.record(kind, key),
    isUnderTest: true,
  };
  const control = membersOf(memberOptions, runs, dispose);
  return { control, flags, settings: settingsStore, log: lines, dispose };
}

/**
 * Forces a feature on or off until the result is disposed. Overrides nest, and touch only this
 * control. It works on a test control, and on the real one in a test host.
 */
export function overrideFeature<Feature extends string>(
  control: { state: State; override?: (feature: Feature, enabled: boolean) => Disposable },
  feature: NoInfer<Feature>,
  enabled: boolean,
): Disposable & { [Symbol.dispose](): void } {
  if (!control.override) throw new Error("Features can be overridden only in a test host.");
  const override = control.override(feature, enabled);
  const dispose = () => void override.dispose();
  return { dispose, [Symbol.dispose]: dispose };
}
