import * as v from "valibot";
import type { Log } from "../core/log";
import { channelSchema, periodSchema } from "../protocol/configuration";

/** Signalbox's own variables, which beat its settings. The library never reads them. */
export function forcedByEnvironment(env: NodeJS.ProcessEnv, log: Log) {
  function read<T>(name: string, schema: v.GenericSchema<string, T>): T | undefined {
    const text = env[name]?.trim();
    const result = text ? v.safeParse(schema, text) : undefined;
    if (result?.issues) log.warn(`${name} ${result.issues[0].message}.`);
    return result?.success ? result.output : undefined;
  }
  return {
    clientSideId: env.SIGNALBOX_LD_CLIENT_ID,
    ccloudClientSideId: env.SIGNALBOX_LD_CCLOUD_CLIENT_ID,
    baseUrl: env.SIGNALBOX_LD_BASE_URL,
    channel: read("SIGNALBOX_CHANNEL", channelSchema),
    pollMs: read("SIGNALBOX_POLL_SECONDS", periodSchema),
  };
}
