import { type FlagValues } from "../../core/flags";
import { isRecord, nestsDeeperThan, parseJson } from "../../core/json";

export const MAX_REPLY_BYTES = 8 * 1024 * 1024;
const MAX_VALUE_DEPTH = 100;

/** Once a base URL is set, nothing goes to LaunchDarkly's own hosts. */
export function serviceUrls(baseUrl: string | undefined) {
  return {
    baseUrl: baseUrl ?? "https://clientsdk.launchdarkly.com",
    streamUrl: baseUrl ?? "https://clientstream.launchdarkly.com",
    eventsUrl: baseUrl ?? "https://events.launchdarkly.com",
  };
}

/** The result holds the context, and so perhaps an email address. Never log it. */
export function evaluationUrl(baseUrl: string | undefined, id: string, context: object): string {
  const encoded = Buffer.from(JSON.stringify(context)).toString("base64url");
  return `${serviceUrls(baseUrl).baseUrl}/sdk/evalx/${id}/contexts/${encoded}`;
}

export type Evaluation = Record<string, unknown>;

function isEvaluation(entry: unknown): entry is Evaluation {
  return (
    isRecord(entry) &&
    ("value" in entry || typeof entry.version === "number") &&
    !nestsDeeperThan(entry, MAX_VALUE_DEPTH)
  );
}

/** `{key: {value, …}}`, or `undefined` for whatever else a proxy or a broken service sends. */
export function parseEvaluations(text: string): Map<string, Evaluation> | undefined {
  const reply = parseJson(text);
  if (!isRecord(reply)) return undefined;
  const evaluations = new Map<string, Evaluation>();
  for (const key in reply) {
    const entry = reply[key];
    if (!isEvaluation(entry)) return undefined;
    evaluations.set(key, entry);
  }
  return evaluations;
}

export function valuesOf(evaluations: ReadonlyMap<string, Evaluation>): FlagValues {
  const values = new Map<string, unknown>();
  for (const [key, { value }] of evaluations) values.set(key, value ?? null);
  return values;
}

/** Whether a stream's `put`, `patch` or `delete` holds what its name promises. */
export function isSoundStreamEvent(name: string, data: string): boolean {
  if (name === "put") return parseEvaluations(data) !== undefined;
  const change = parseJson(data);
  return isEvaluation(change) && typeof change.key === "string";
}
