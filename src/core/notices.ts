import { fnv1a } from "./hash";
import { isRecord } from "./json";

export interface Notice {
  message: string;
  suggestion?: string;
  /** What "Don't Show Again" remembers. Without it, the text is. */
  id?: string;
  /** The default is `warning`. */
  type?: "info" | "warning" | "deprecation";
  url?: string;
}

const MAX_NOTICES = 50;
const MAX_TOASTS = 3;
const urgency = ["deprecation", "warning", "info"];

function problemWith(entry: unknown): string | undefined {
  if (!isRecord(entry)) return "it must be an object with a message";
  const { message, type = "warning", url } = entry;
  if (message === undefined) return "message is missing";
  for (const field of ["message", "suggestion", "id", "url"]) {
    const text = entry[field] === undefined ? "" : entry[field];
    if (typeof text !== "string") return `${field} must be text`;
    if (text.length > 2000) return `${field} is over 2,000 characters`;
  }
  if (typeof message === "string" && !message.trim()) return "message is empty";
  if (!urgency.some((known) => known === type)) return "type must be info, warning or deprecation";
  const isBadUrl = typeof url === "string" && !(/^https:\/\//i.test(url) && URL.canParse(url));
  return isBadUrl ? "url must be an https URL" : undefined;
}

export function isNotice(entry: unknown): entry is Notice {
  return problemWith(entry) === undefined;
}

/** One bad entry does not silence the others. */
export function readNotices(value: unknown, skip: (problem: string) => void): Notice[] | undefined {
  if (!Array.isArray(value)) return undefined;
  if (value.length > MAX_NOTICES) skip(`only the first ${MAX_NOTICES} notices are used`);
  return value.slice(0, MAX_NOTICES).filter((entry, index): entry is Notice => {
    const problem = problemWith(entry);
    if (problem) skip(`notice ${index + 1} is skipped: ${problem}`);
    return !problem;
  });
}

/** For a value that has been vetted, and so has nothing left to report. */
export function noticesIn(value: unknown): Notice[] {
  return readNotices(value, () => undefined) ?? [];
}

export function noticeText({ message, suggestion }: Notice): string {
  const sentence = message.trim();
  if (!suggestion?.trim()) return sentence;
  // As a literal, V8 would build these classes at every start, to check them.
  const isOpen = new RegExp(String.raw`[\p{L}\p{M}\p{N}]$`, "u").test(sentence);
  return `${sentence}${isOpen ? "." : ""} ${suggestion.trim()}`;
}

/** A deprecation is about one version, so dismissing it does not silence it for the next. */
export function noticeIdentity(notice: Notice, version: string): string {
  const name = notice.id ? ["id", notice.id] : ["text", noticeText(notice)];
  return fnv1a(JSON.stringify(notice.type === "deprecation" ? [...name, version] : name));
}

/** Which of one update's new notices interrupt the user. */
export function worthAToast(fresh: readonly Notice[]): Notice[] {
  const rank = ({ type = "warning" }: Notice) => urgency.indexOf(type);
  return fresh.toSorted((a, b) => rank(a) - rank(b)).slice(0, MAX_TOASTS);
}
