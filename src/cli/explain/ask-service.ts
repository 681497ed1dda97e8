import * as v from "valibot";
import type { Context } from "../../core/context";
import { messageOf } from "../../core/log";
import { withDeadline } from "../../platform/timing";
import { requestFlags } from "../../sources/launchdarkly/protocol";
import { Refusal } from "../arguments";
import { sendFromShell } from "../send";
import type { Ask } from "./explain";

const TIMEOUT_MS = 10_000;

const reasonSchema = v.object({
  kind: v.string(),
  ruleIndex: v.optional(v.number()),
  ruleId: v.optional(v.string()),
});

/** Asks a live project what it serves, and why. */
export function askService(clientSideId: string, baseUrl: string | undefined): Ask {
  const send = sendFromShell(process.env);
  const request = { clientSideId, service: { baseUrl }, withReasons: true };

  return async (context: Context) => {
    const served = await withDeadline(TIMEOUT_MS, undefined, (signal) =>
      requestFlags(send, { ...request, context, signal }),
    ).catch((error: unknown) => {
      throw new Refusal(`The flag service could not be asked. ${messageOf(error)}`);
    });
    return {
      values: new Map(Array.from(served, ([key, { value }]) => [key, value])),
      reasonOf: (key) => (served.has(key) ? describeReason(served.get(key)?.reason) : undefined),
      entries: [],
      problems: [],
    };
  };
}

function describeReason(reason: unknown): string {
  if (!v.is(reasonSchema, reason)) return "no reason given";
  const { kind, ruleIndex, ruleId } = reason;
  if (ruleIndex === undefined) return kind.toLowerCase().replaceAll("_", " ");
  return `rule ${ruleIndex + 1}${ruleId ? ` (${ruleId})` : ""}`;
}
