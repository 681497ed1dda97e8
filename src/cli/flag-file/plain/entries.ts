// What each entry of the plain sections means: whom it disables, and what it tells them.
import type { Notice } from "../../../core/notices";
import type { Path } from "../remarks";
import { parseRange, type Versions } from "./ranges";
import type { Condition, FeatureLine, NoticeFields, PlainSections } from "./schema";
import { describeFeatureValue } from "./values";

/** An install says this sentence itself, and does not repeat it. */
const DEFAULT_REASON = "Its publisher has turned this version off.";

/** One thing that an entry does. A deprecation with `disableOn` does two. */
export interface Effect {
  path: Path;
  /** The entry in a few words, such as `disable 1.4.0`. */
  name: string;
  condition: Condition;
}

export interface NoticeEffect extends Effect {
  notice: Notice;
}

export interface FeatureEffect extends Effect {
  value: FeatureLine["is"];
}

function noticeOf(fields: NoticeFields, defaultMessage: string): Notice {
  return {
    message: fields.message ?? defaultMessage,
    suggestion: fields.suggestion,
    id: fields.id,
    type: fields.type,
    url: fields.url,
    fixedIn: fields.fixedIn?.version,
    goBackTo: fields.goBackTo?.version,
  };
}

/** Whom the file disables, with the reason that each is given. */
export function killsIn({ disable, deprecate }: PlainSections): NoticeEffect[] {
  const recalls = [...disable.entries()]
    .filter(([, entry]) => !entry.lifted)
    .map(([at, entry]) => ({
      path: ["disable", at],
      name: `disable ${entry.versions.text}`,
      condition: entry,
      notice: { ...noticeOf(entry, DEFAULT_REASON), disables: true },
    }));
  const sunsets = [...deprecate.entries()]
    .filter(([, entry]) => entry.disableOn !== undefined)
    .map(([at, entry]) => ({
      path: ["deprecate", at],
      name: `deprecate ${entry.versions.text}`,
      condition: { ...entry, from: entry.disableOn },
      notice: { ...noticeOf(entry, DEFAULT_REASON), disables: true },
    }));
  return [...recalls, ...sunsets];
}

/** The deprecations, and then the other notices. */
export function noticesOf({ deprecate, notices }: PlainSections): NoticeEffect[] {
  const deprecations = deprecate.map((entry, at) => ({
    path: ["deprecate", at],
    name: `deprecate ${entry.versions.text}`,
    condition: { ...entry, until: entry.disableOn ?? entry.until },
    notice: {
      ...noticeOf(entry, "This version is deprecated."),
      type: entry.type ?? "deprecation",
    },
  }));
  const others = notices.map((entry, at) => ({
    path: ["notices", at],
    name: "notice",
    condition: entry,
    notice: noticeOf(entry, entry.message),
  }));
  const all: NoticeEffect[] = [...deprecations, ...others];
  const isDeprecation = ({ notice }: NoticeEffect) => notice.type === "deprecation";
  return [...all.filter(isDeprecation), ...all.filter((effect) => !isDeprecation(effect))];
}

/** Going back turns VS Code's Auto Update off, so those who did must be told of the fix. */
export function fixNoticesOf({ disable }: PlainSections): NoticeEffect[] {
  return disable.flatMap((entry, at) => {
    const fixedIn = entry.fixedIn?.version;
    if (!fixedIn || entry.lifted) return [];
    const versions = knownRange(entry.goBackTo ? `=${entry.goBackTo.version}` : `<${fixedIn}`);
    const notice: Notice = {
      message: `Version ${fixedIn} fixes the problem in ${entry.versions.text}.`,
      type: "info",
      fixedIn,
      afterGoingBack: entry.goBackTo ? undefined : true,
    };
    const name = `fixed in ${fixedIn}`;
    return [{ path: ["disable", at], name, condition: { ...entry, versions }, notice }];
  });
}

function knownRange(text: string): Versions {
  const range = parseRange(text);
  return typeof range === "string" ? { text, intervals: [] } : range;
}

/** The lines of one feature, of which the first that matches decides. */
export function linesOf({ features }: PlainSections, feature: string): FeatureEffect[] {
  const lines = Object.hasOwn(features, feature) ? features[feature] : undefined;
  return (lines ?? []).map((line, at) => ({
    path: ["features", feature, at],
    name: `${feature}: ${describeFeatureValue(line.is)}`,
    condition: line,
    value: line.is,
  }));
}
