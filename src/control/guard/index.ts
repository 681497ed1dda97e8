import * as vscode from "vscode";
import type { Runtime } from "..";
import type { Catalog } from "../../core/definitions";
import { isRecord } from "../../core/json";
import type { ExtensionModule, ExtensionSource, GuardedExtension, GuardOptions } from "./api";
import { Lifecycle } from "./lifecycle";
import { type Release, releaseWithoutService, startRelease } from "./release";
import { hostTestOf, UNIT_TEST, type UnitTest } from "./test-hooks";
import { usableCatalog } from "./usable-options";

type AnyModule = ExtensionModule<Catalog, unknown>;

/** `guard`, for an entry point that brings its own platform and sources. */
export function guardWith<C extends Catalog, Api, DisabledApi>(
  runtimeOf: (context: vscode.ExtensionContext) => Runtime,
  source: ExtensionSource<C, Api>,
  options: GuardOptions<C, DisabledApi> | undefined,
): GuardedExtension<Awaited<Api> | DisabledApi> {
  const { apiWhileDisabled, ...controlOptions } = options ?? {};
  const load = () => loadModule(source as ExtensionSource<Catalog, unknown>);
  let active: { release: Release; lifecycle: Lifecycle } | undefined;

  async function activate(context: vscode.ExtensionContext): Promise<Awaited<Api> | DisabledApi> {
    const unitTest = (context as { [UNIT_TEST]?: UnitTest })[UNIT_TEST];
    const fake = unitTest?.createControl(usableCatalog(options?.catalog));
    const release = fake
      ? releaseWithoutService(context, fake.control, fake.log)
      : await startRelease(context, controlOptions, runtimeOf);

    const lifecycle = new Lifecycle({ context, release, load, apiWhileDisabled });
    context.subscriptions.push(lifecycle);
    active = { release, lifecycle };
    if (unitTest) unitTest.settled = () => lifecycle.settled();
    else followHostTest(context, release, lifecycle);
    return lifecycle.exports as Promise<Awaited<Api> | DisabledApi>;
  }

  async function deactivate() {
    if (!active) return;
    const { release, lifecycle } = active;
    active = undefined;
    const deactivating = lifecycle.deactivate();
    // A window that closes in good order has not crashed, however young it is.
    await Promise.allSettled([deactivating, release.history?.unmark(), release.control.dispose()]);
    await deactivating;
  }

  return { activate, deactivate };
}

async function loadModule(source: ExtensionSource<Catalog, unknown>): Promise<AnyModule> {
  const module = typeof source === "function" ? await source() : source;
  // A CommonJS module that is loaded by `import()` may arrive as the default export.
  const inner: unknown = "default" in module ? module.default : undefined;
  return !module.activate && isRecord(inner) ? inner : module;
}

/** Lets `setDisabled` of `signalbox/testing` reach this extension, in a test host alone. */
function followHostTest(context: vscode.ExtensionContext, release: Release, lifecycle: Lifecycle) {
  const { forceState } = release;
  if (!forceState || context.extensionMode !== vscode.ExtensionMode.Test) return;
  const test = hostTestOf(context.extension.id);
  test.apply = () => {
    if (test.state) forceState(test.state);
    return lifecycle.settled();
  };
  void test.apply();
}
