import type { Decisions, Lifecycle, State } from "./api";
import { Control } from "./control";
import { decisionsOf, lifecycleOf } from "./members";
import { Settings } from "./settings/settings";
import { type MemorySettings, memorySettings } from "./settings/settings-store";
import type { Catalog, Channel } from "../core/definitions";
import { type Disposable, Emitter } from "../core/events";
import { logTo } from "../core/log";
import { createFakeSource, type FakeFlags } from "../sources/fake";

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
  const flags = createFakeSource();
  const settings = memorySettings(options.settings);
  const control = new Control({
    catalog,
    channel: options.channel ?? "release",
    settings: new Settings(settings, catalog, log),
    consent: { isGiven: true, onDidChange: new Emitter().event },
    log,
  });
  control.start(flags, { key: "test", bucket: 0, os: {} });
  // An explicit verdict decides at once, so a test need not wait for `ready`.
  flags.set({ "ide.global.enable": true, ...options.flags });
  const decisions = decisionsOf(control, catalog, {
    log,
    send: (kind, key) => flags.record?.(kind, key),
    isUnderTest: true,
  });
  return {
    control: Object.assign(decisions, lifecycleOf(control, catalog)),
    flags,
    settings,
    log: lines,
    dispose: () => control.dispose(),
  };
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
