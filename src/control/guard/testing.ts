import { type Catalog, KILL_SWITCH } from "../../core/definitions";
import { logTo } from "../../core/log";
import { createTestControl, type TestControl, type TestOptions } from "../test-control";
import { copyWith } from "./copy";
import { hostTestOf, UNIT_TEST, type UnitTest } from "./test-hooks";

export interface GuardedTestOptions extends TestOptions {
  /** Whether the version is disabled at the start. */
  disabled?: boolean;
}

export interface GuardedTest<Api> extends TestControl<Catalog> {
  /** What `activate` resolved to. */
  api: Api;
  /** Kills or revives it, and resolves when it has stopped or started. */
  setDisabled(disabled: boolean): Promise<void>;
  /** Closes it as VS Code would: `deactivate`, and then the subscriptions. */
  dispose(): Promise<void>;
}

/**
 * Activates a guarded extension in plain Node, over your own mock of `vscode`. Its flags and
 * settings are those of `createTestControl`, so nothing is fetched or stored.
 * @param entry the module that exports what `guard` gave
 * @param context as much of an `ExtensionContext` as the extension needs, with `extension.packageJSON`
 */
export async function activateGuarded<Api>(
  entry: { activate(context: never): Promise<Api>; deactivate?(): unknown },
  context: object,
  options: GuardedTestOptions = {},
): Promise<GuardedTest<Api>> {
  const flags = options.disabled ? { ...options.flags, [KILL_SWITCH]: false } : options.flags;
  let created: TestControl<Catalog> | undefined;
  const unitTest: UnitTest = {
    createControl(catalog) {
      const test = createTestControl(catalog, { ...options, flags });
      created = test;
      return { control: test.control, log: logTo((_, message) => test.log.push(message)) };
    },
  };
  const subscriptions: { dispose(): unknown }[] = [];
  const testContext = copyWith<object>(context, { subscriptions, [UNIT_TEST]: unitTest });

  const api = await entry.activate(testContext as never);
  const test = created;
  if (!test) throw new TypeError("activateGuarded needs the module that exports guard's activate.");
  return {
    ...test,
    api,
    async setDisabled(disabled) {
      test.flags.set({ [KILL_SWITCH]: !disabled });
      await unitTest.settled?.();
    },
    async dispose() {
      const deactivating = entry.deactivate?.();
      for (const subscription of subscriptions.splice(0)) subscription.dispose();
      await Promise.all([deactivating, test.dispose()]);
    },
  };
}

/**
 * In a real test host, kills or revives a guarded extension, and resolves when it has stopped or
 * started. Before its activation, it sets the state that it will start in. Nothing is stored.
 */
export async function setDisabled(extensionId: string, disabled: boolean): Promise<void> {
  const test = hostTestOf(extensionId);
  test.state = disabled ? "disabled" : "enabled";
  await test.apply?.();
}
