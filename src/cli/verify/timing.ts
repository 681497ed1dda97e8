// When a served rules file was published, and how long the next one can take to reach an install.
import { POLL_SECONDS } from "../../core/definitions";
import { count } from "../../core/text";
import type { HttpReply } from "../../platform/http";
import { LONGEST_PERIOD_SECONDS, SHORTEST_PERIOD_SECONDS } from "../../sources/poll-scheduler";
import type { RulesFile } from "../../sources/rules/file";

const DEFAULT_POLL_SECONDS = 300;
/** An install adds up to a tenth to each wait, so that polls are spread out. */
const JITTER = 1.1;
/** A sequence is the time of publication, unless the publisher chose one. */
const EARLIEST_TIME = Date.UTC(2020, 0);
const LATEST_TIME = Date.UTC(2200, 0);

type Headers = Pick<HttpReply, "header">;

export function describePublication({ sequence }: RulesFile, reply: Headers): string {
  const isTime = sequence >= EARLIEST_TIME && sequence <= LATEST_TIME;
  const time = isTime ? sequence : Date.parse(reply.header("last-modified") ?? "");
  if (Number.isNaN(time)) return `Its sequence is ${sequence}, which does not tell its date.`;
  const date = new Date(time).toISOString().replace(/\.\d+Z$/, "Z");
  return `It was published at ${date}, with sequence ${sequence}.`;
}

/** `optionSeconds` is the extension's own `pollSeconds`. */
export function describeDelay(
  file: RulesFile,
  reply: Headers,
  optionSeconds: number | undefined,
): string {
  const poll = longestPollSeconds(file, optionSeconds ?? DEFAULT_POLL_SECONDS);
  const cache = cacheSeconds(reply);
  const longest = formatDuration(poll * JITTER + (cache ?? 0));
  const delay = `Installs ask every ${formatDuration(poll)}, so a kill reaches an open window within ${longest}`;
  if (cache === undefined) {
    return `The host does not say how long it may be cached. ${delay}, unless a cache holds it back.`;
  }
  if (cache === 0) return `The host does not let it be cached. ${delay}.`;
  return `The host lets it be cached for ${formatDuration(cache)}. ${delay}.`;
}

/** The flag's rules may give each install another period, so this takes the longest. */
function longestPollSeconds(file: RulesFile, otherwise: number): number {
  const flag = file.flags.get(POLL_SECONDS);
  const periods = (flag?.variations ?? []).map((value) =>
    typeof value === "number" && value > 0
      ? Math.min(Math.max(value, SHORTEST_PERIOD_SECONDS), LONGEST_PERIOD_SECONDS)
      : otherwise,
  );
  return periods.length > 0 ? Math.max(...periods) : otherwise;
}

/** How long a cache between the host and an install may serve an old file. */
function cacheSeconds(reply: Headers): number | undefined {
  const control = reply.header("cdn-cache-control") ?? reply.header("cache-control") ?? "";
  if (/\bno-(store|cache)\b(?!=)/i.test(control)) return 0;
  const directive = (name: string) => {
    const seconds = new RegExp(`\\b${name}="?(\\d+)`, "i").exec(control)?.[1];
    return seconds === undefined ? undefined : Number(seconds);
  };
  const fresh = directive("s-maxage") ?? directive("max-age") ?? secondsToExpiry(reply);
  if (fresh === undefined) return undefined;
  return fresh + (directive("stale-while-revalidate") ?? 0);
}

function secondsToExpiry(reply: Headers): number | undefined {
  const expires = reply.header("expires");
  if (expires === undefined) return undefined;
  const milliseconds = Date.parse(expires) - Date.parse(reply.header("date") ?? "");
  // HTTP takes a date that cannot be read for one in the past.
  return milliseconds > 0 ? milliseconds / 1000 : 0;
}

/** It rounds up, since each duration is a limit. */
function formatDuration(seconds: number): string {
  if (seconds < 120) return count(Math.ceil(seconds), "second");
  if (seconds < 2 * 3600) return count(Math.ceil(seconds / 60), "minute");
  if (seconds < 2 * 86_400) return count(Math.ceil(seconds / 3600), "hour");
  return count(Math.ceil(seconds / 86_400), "day");
}
