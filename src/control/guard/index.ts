import * as vscode from "vscode";
import type { Runtime } from "..";
import type { Catalog } from "../../core/definitions";
import { isRecord } from "../../core/json";
import type { ExtensionModule, ExtensionSource, GuardedExtension, GuardOptions } from "./api";
import { Faults } from "./faults";
import { ExtensionLifecycle } from "./lifecycle";
import { offlineControl } from "./offline-control";
import { startControlSafely, type StartedControl } from "./safe-start";
import { hostTestOf, UNIT_TEST, type UnitTest } from "./test-hooks";
import { usableCatalog } from "./usable-options";

/** `guard`, for an entry point that brings its own platform and sources. */
export function guardWith<C extends Catalog, Api, DisabledApi>(
  runtimeOf: (context: vscode.ExtensionContext) => Runtime,
  source: ExtensionSource<C, Api>,
  options: GuardOptions<C, DisabledApi> | undefined,
): GuardedExtension<Awaited<Api> | DisabledApi> {
  const { apiWhileDisabled, ...controlOptions } = options ?? {};
  const load = () => loadModule(source as ExtensionSource<Catalog, unknown>);
  let active: { started: StartedControl; lifecycle: ExtensionLifecycle } | undefined;

  async function activate(context: vscode.ExtensionContext): Promise<Awaited<Api> | DisabledApi> {
    const faults = new Faults(context);
    const unitTest = (context as { [UNIT_TEST]?: UnitTest })[UNIT_TEST];
    const fake = unitTest?.createControl(usableCatalog(options?.catalog));
    const started = fake
      ? offlineControl(context, fake.control, fake.log)
      : await startControlSafely(context, controlOptions, runtimeOf, faults);
    faults.logTo(started.log);

    const lifecycle = new ExtensionLifecycle({
      ...started,
      context,
      faults,
      load,
      apiWhileDisabled,
    });
    context.subscriptions.push(lifecycle);
    active = { started, lifecycle };
    if (unitTest) unitTest.settled = () => lifecycle.settled();
    else followHostTest(context, started, lifecycle);
    return lifecycle.exports as Promise<Awaited<Api> | DisabledApi>;
  }

  async function deactivate(): Promise<void> {
    if (!active) return;
    const { started, lifecycle } = active;
    active = undefined;
    const deactivating = lifecycle.deactivate();
    // A window that is closed in good order has not crashed, however soon after its start.
    await Promise.allSettled([deactivating, started.history?.unmark(), started.control.dispose()]);
    // What the author's `deactivate` throws is for VS Code to report.
    await deactivating;
  }

  return { activate, deactivate };
}

async function loadModule(
  source: ExtensionSource<Catalog, unknown>,
): Promise<ExtensionModule<Catalog, unknown>> {
  const module = typeof source === "function" ? await source() : source;
  // A CommonJS module that is loaded by `import()` may arrive as the default export.
  const inner: unknown = "default" in module ? module.default : undefined;
  return !module.activate && isRecord(inner) ? inner : module;
}

/** Lets `setDisabled` of `signalbox/testing` reach this extension, in a test host only. */
function followHostTest(
  context: vscode.ExtensionContext,
  { forceState }: StartedControl,
  lifecycle: ExtensionLifecycle,
): void {
  if (!forceState || context.extensionMode !== vscode.ExtensionMode.Test) return;
  const test = hostTestOf(context.extension.id);
  test.apply = () => {
    if (test.state) forceState(test.state);
    return lifecycle.settled();
  };
  void test.apply();
}
