import { basicLogger, init, type LDContext } from "@launchdarkly/node-server-sdk";
import { TestData } from "@launchdarkly/node-server-sdk/integrations";
import * as v from "valibot";
import type { Context } from "../../core/context";
import type { ServedFlag } from "../../sources/launchdarkly/protocol";
import { allFlags, isForClients, type Rules } from "../flag-file/rules";

const stateSchema = v.object({ $flagsState: v.record(v.string(), v.looseObject({})) });

/** Gives what LaunchDarkly would answer a client, or `undefined` if the context is invalid. */
export type Evaluate = (context: Context) => Promise<Record<string, ServedFlag> | undefined>;

/** LaunchDarkly's own engine over these rules. It makes no connection. */
export async function createEvaluator(rules: Rules, version = 1): Promise<Evaluate> {
  const data = new TestData();
  for (const [key, flag] of allFlags(rules)) {
    const clientSideAvailability = { usingEnvironmentId: isForClients(flag) };
    await data.usePreconfiguredFlag({ ...flag, key, version, clientSideAvailability });
  }
  for (const [key, segment] of Object.entries(rules.segments)) {
    await data.usePreconfiguredSegment({ ...segment, key, version });
  }
  const client = init("local", {
    updateProcessor: data.getFactory(),
    sendEvents: false,
    logger: basicLogger({ level: "none" }),
  });
  await client.waitForInitialization({ timeout: 10 });

  return async (context) => {
    const options = { clientSideOnly: true, withReasons: true };
    const state = await client.allFlagsState(context as LDContext, options);
    if (!state.valid) return undefined;
    const details = Object.entries(v.parse(stateSchema, state.toJSON()).$flagsState);
    return Object.fromEntries(
      details.map(([key, detail]) => [
        key,
        { ...detail, value: (state.getFlagValue(key) as unknown) ?? null, version },
      ]),
    );
  };
}
