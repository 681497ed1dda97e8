import type { Notice } from "../../core/notices";
import { compareVersions } from "../../core/versions";

// Which of the publisher's notices, and which of the versions that they name, apply to this install.

/** The notices that a running version lists. */
export function noticesWhileEnabled(
  notices: Notice[],
  version: string,
  lastDisabled: string | undefined,
): Notice[] {
  const hasGoneBack = lastDisabled !== undefined && compareVersions(version, lastDisabled) < 0;
  const fixes = hasGoneBack ? fixesAfter(lastDisabled, notices.filter(isAfterGoingBack)) : [];
  const nearestFix = notices.find(
    (notice) => isAfterGoingBack(notice) && fixes.length > 0 && notice.fixedIn === fixes[0],
  );
  return notices.filter(
    (notice) => !notice.disables && (!isAfterGoingBack(notice) || notice === nearestFix),
  );
}

/** The notices that say why a version is disabled. An unrelated one is never among them. */
export function reasonsForDisabling(
  notices: Notice[],
  isDismissed: (notice: Notice) => boolean,
): Notice[] {
  const stated = notices.filter((notice) => notice.disables);
  if (stated.length > 0) return stated;
  return notices.filter(
    (notice) => notice.type !== "info" && !isAfterGoingBack(notice) && !isDismissed(notice),
  );
}

/** The highest, since only that one mends every fault that the notices name. */
export function fixFor(version: string, notices: Notice[]): string | undefined {
  return fixesAfter(version, notices).at(-1);
}

/** The lowest, since only that one is from before every fault that the notices name. */
export function goBackTargetFor(version: string, notices: Notice[]): string | undefined {
  return notices
    .flatMap((notice) => notice.goBackTo ?? [])
    .filter((target) => compareVersions(target, version) < 0)
    .sort(compareVersions)[0];
}

function fixesAfter(version: string, notices: Notice[]): string[] {
  return notices
    .flatMap((notice) => notice.fixedIn ?? [])
    .filter((fix) => compareVersions(fix, version) > 0)
    .sort(compareVersions);
}

function isAfterGoingBack(notice: Notice): boolean {
  return notice.afterGoingBack === true;
}
