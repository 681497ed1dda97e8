import type { Catalog } from "../../core/definitions";
import type { Log } from "../../core/log";
import type { ReleaseControl } from "../api";

// `signalbox/testing` is a bundle of its own, so it meets `guard` through registered symbols.

/** The property of a context that holds a `UnitTest`. */
export const UNIT_TEST = Symbol.for("signalbox.unitTest");

export interface UnitTest {
  /** `guard` uses what this gives in place of the real release control. */
  createControl(catalog: Catalog): { control: Omit<ReleaseControl<Catalog>, "command">; log: Log };
  /** `guard` sets this. It resolves when the extension has caught up with its state. */
  settled?: () => Promise<void>;
}

interface HostTest {
  /** What the test has asked for, perhaps before the extension was activated. */
  state?: "enabled" | "disabled";
  /** `guard` sets this. It resolves when the extension has caught up with `state`. */
  apply?: () => Promise<void>;
}

/** It is kept on the global object, so call it only in a test host. */
export function hostTestOf(extensionId: string): HostTest {
  const shared = globalThis as Record<symbol, HostTest | undefined>;
  const key = Symbol.for(`signalbox.hostTest ${extensionId.toLowerCase()}`);
  shared[key] ??= {};
  return shared[key];
}
