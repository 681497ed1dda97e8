import type { Context } from "../core/context";
import { defineCatalog } from "../core/definitions";
import { logTo } from "../core/log";
import { sendByEnvironment } from "../platform/node/proxy";
import { openSource } from "../sources/choose";
import { Follower } from "../sources/follower";
import { isServedFlag, type ServedFlag } from "../sources/launchdarkly/protocol";
import { Refusal } from "./arguments";

/** Follows a live project for one poll, and gives what it served, with its reasons. */
export function askService(clientSideId: string, baseUrl: string | undefined) {
  const log = logTo(() => undefined);
  const surroundings = { send: sendByEnvironment(process.env), log, withReasons: true };

  return async (context: Context): Promise<Record<string, ServedFlag>> => {
    const source = await openSource({ clientSideId, baseUrl }, surroundings);
    const served: Record<string, ServedFlag> = {};
    const poll = async (...asked: [Context, AbortSignal]) => {
      const answer = await source?.poll?.(...asked);
      for (const [key, flag] of answer ?? []) if (isServedFlag(flag)) served[key] = flag;
      return answer;
    };
    const follower = new Follower("The flag service", defineCatalog({}), log);
    await follower.start({ poll }, context);
    follower.dispose();
    const { fault } = follower.standing;
    if (fault) throw new Refusal(`The flag service could not be asked. ${fault}`);
    return served;
  };
}
