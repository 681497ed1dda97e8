import * as v from "valibot";
import { fnv1a } from "./hash";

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

const text = v.pipe(v.string("must be text"), v.maxLength(2000, "is over 2,000 characters"));

export const noticeSchema: v.GenericSchema<Notice> = v.looseObject(
  {
    message: v.pipe(text, v.regex(/\S/, "is empty")),
    suggestion: v.optional(text),
    id: v.optional(text),
    type: v.optional(
      v.picklist(["info", "warning", "deprecation"], "must be info, warning or deprecation"),
    ),
    url: v.optional(
      v.pipe(
        text,
        v.check((url) => /^https:\/\//i.test(url) && URL.canParse(url), "must be an https URL"),
      ),
    ),
  },
  (issue) => (issue.path ? "is missing" : "must be an object with a message"),
);

/** One bad entry does not silence the others. */
export function readNotices(value: unknown, skip: (problem: string) => void): Notice[] | undefined {
  if (!Array.isArray(value)) return undefined;
  if (value.length > MAX_NOTICES) skip(`only the first ${MAX_NOTICES} notices are used`);
  return value.slice(0, MAX_NOTICES).flatMap((entry, index) => {
    const result = v.safeParse(noticeSchema, entry);
    if (result.success) return [result.output];
    const [issue] = result.issues;
    skip(`notice ${index + 1} is skipped: ${v.getDotPath(issue) ?? "it"} ${issue.message}`);
    return [];
  });
}

export function noticeText({ message, suggestion }: Notice): string {
  const sentence = message.trim();
  if (!suggestion?.trim()) return sentence;
  return `${sentence}${/[\p{L}\p{M}\p{N}]$/u.test(sentence) ? "." : ""} ${suggestion.trim()}`;
}

/** A deprecation is about one version, so dismissing it does not silence it for the next. */
export function noticeIdentity(notice: Notice, version: string): string {
  const name = notice.id ? ["id", notice.id] : ["text", noticeText(notice)];
  return fnv1a(JSON.stringify(notice.type === "deprecation" ? [...name, version] : name));
}

/** Which of one update's new notices interrupt the user. */
export function worthAToast(fresh: readonly Notice[]): Notice[] {
  const rank = ({ type = "warning" }: Notice) => ["deprecation", "warning", "info"].indexOf(type);
  return fresh.toSorted((a, b) => rank(a) - rank(b)).slice(0, MAX_TOASTS);
}
