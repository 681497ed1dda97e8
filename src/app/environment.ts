import type { Memory, FlagServiceAccess } from "../control";
import type { Log } from "../core/log";
import { checkClientSideId, checkSeconds } from "../core/service";
import { channelOf, readVariables, serviceIn } from "../protocol/sidecar-process";

export const CCLOUD_ID_SETTING = "launchDarkly.ccloudClientSideId";

/** Signalbox's own variables, which beat its settings. The library never reads them. */
export function readEnvironment(env: NodeJS.ProcessEnv, log: Log) {
  const { variables, problems } = readVariables(env);
  for (const problem of problems.values()) log.warn(problem);
  const seconds = variables.SIGNALBOX_POLL_SECONDS;
  return {
    forced: {
      ...serviceIn(variables),
      ccloudClientSideId: variables.SIGNALBOX_LD_CCLOUD_CLIENT_ID,
      channel: channelOf(variables.SIGNALBOX_CHANNEL),
    },
    pollSeconds: seconds && !checkSeconds(seconds) ? Number(seconds) : undefined,
  };
}

/** Confluent Cloud's flags, which only the sidecar asks for. */
export interface SecondProject {
  clientSideId: string;
  memory: Memory;
}

export function secondProject(
  ids: { forced?: string; stamped?: string },
  { addresses, problem, memoryOf }: Pick<FlagServiceAccess, "addresses" | "problem" | "memoryOf">,
  log: Log,
): SecondProject | undefined {
  const clientSideId = ids.forced ?? addresses[CCLOUD_ID_SETTING] ?? ids.stamped;
  // A base URL that is bad must not send this project's requests to LaunchDarkly instead.
  if (!clientSideId || problem) return undefined;
  const fault = checkClientSideId(clientSideId);
  if (!fault) return { clientSideId, memory: memoryOf(`ccloud ${clientSideId}`) };
  log.error(`${CCLOUD_ID_SETTING} ${fault}.`);
  return undefined;
}
