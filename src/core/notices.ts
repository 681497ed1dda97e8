import { fnv1a } from "./hash";
import { isRecord } from "./json";
import { joinSentences } from "./text";

export interface Notice {
  message: string;
  suggestion?: string;
  /** What "Don't Show Again" remembers. Without it, the text is. */
  id?: string;
  /** The default is `warning`. */
  type?: "info" | "warning" | "deprecation";
  url?: string;
  /** The version that has the fix, which the button "Update to …" installs. */
  fixedIn?: string;
  /** A good older version, which the button "Go Back to …" installs while there is no fix. */
  goBackTo?: string;
  /** It says why this version is disabled, and shows only while it is. */
  disables?: boolean;
  /** It announces `fixedIn`, and shows only to a user who went back from a version below that. */
  afterGoingBack?: boolean;
}

const MAX_NOTICES = 50;
const MAX_TOASTS = 3;
const TYPES_BY_URGENCY = ["deprecation", "warning", "info"];
const FULL_VERSION = /^\d{1,15}\.\d{1,15}\.\d{1,15}(-[\w.-]{1,64})?(\+[\w.-]{1,64})?$/;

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
  const isKnownType = TYPES_BY_URGENCY.some((known) => known === type);
  if (!isKnownType) return "type must be info, warning or deprecation";
  const isBadUrl = typeof url === "string" && !(/^https:\/\//i.test(url) && URL.canParse(url));
  return isBadUrl ? "url must be an https URL" : undefined;
}

/** It does not check the fields that `readNotices` can leave out, so read a notice before use. */
export function isNotice(entry: unknown): entry is Notice {
  return problemWith(entry) === undefined;
}

/** A mistake in one of these fields costs a button at most, and the user still gets the message. */
function withoutBadFields(notice: Notice, report: (problem: string) => void): Notice {
  const checked = { ...notice };
  for (const field of ["fixedIn", "goBackTo"] as const) {
    const value: unknown = notice[field];
    if (value === undefined || (typeof value === "string" && FULL_VERSION.test(value))) continue;
    report(`${field} must be a version such as "1.4.1"`);
    Reflect.deleteProperty(checked, field);
  }
  for (const field of ["disables", "afterGoingBack"] as const) {
    const value: unknown = notice[field];
    if (value === undefined || typeof value === "boolean") continue;
    report(`${field} must be true or false`);
    Reflect.deleteProperty(checked, field);
  }
  return checked;
}

/** Skips a bad entry, and keeps the others. */
export function readNotices(value: unknown, skip: (problem: string) => void): Notice[] | undefined {
  if (!Array.isArray(value)) return undefined;
  const notices: Notice[] = [];
  let counted = 0;
  for (const [index, entry] of (value as unknown[]).entries()) {
    // An old version gets one of these for each later fix, and they must not crowd out the rest.
    const isCounted = !(isRecord(entry) && entry.afterGoingBack === true);
    if (isCounted) counted++;
    if (isCounted && counted > MAX_NOTICES) continue;
    const name = `notice ${index + 1}`;
    if (isNotice(entry)) {
      notices.push(withoutBadFields(entry, (problem) => skip(`${name} loses a field: ${problem}`)));
    } else {
      skip(`${name} is skipped: ${problemWith(entry) ?? ""}`);
    }
  }
  if (counted > MAX_NOTICES) skip(`only the first ${MAX_NOTICES} notices are used`);
  return notices;
}

/** For a value that has already been checked, so that its problems have been reported. */
export function noticesIn(value: unknown): Notice[] {
  return readNotices(value, () => undefined) ?? [];
}

export function noticeText({ message, suggestion }: Notice): string {
  return joinSentences([message, suggestion ?? ""]);
}

/** A deprecation is about one version, so dismissing it does not silence it for the next. */
export function noticeIdentity(notice: Notice, version: string): string {
  const name = notice.id ? ["id", notice.id] : ["text", noticeText(notice)];
  return fnv1a(JSON.stringify(notice.type === "deprecation" ? [...name, version] : name));
}

/** The most urgent of one update's new notices. The rest are only listed. */
export function noticesToToast(fresh: readonly Notice[]): Notice[] {
  const rank = ({ type = "warning" }: Notice) => TYPES_BY_URGENCY.indexOf(type);
  return fresh.toSorted((a, b) => rank(a) - rank(b)).slice(0, MAX_TOASTS);
}
