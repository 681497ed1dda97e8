const MAX_LENGTH = 256;

interface Version {
  release: number[];
  prerelease: string[];
}

/** Semantic Versioning 2.0 as LaunchDarkly reads it: the minor and the patch may be missing. */
export function parseVersion(value: unknown): Version | undefined {
  if (typeof value !== "string" || value.startsWith("v")) return undefined;
  const text = value.replace(/^\d+(\.\d+)?(?!\.?\d)/, (start, minor) =>
    minor ? `${start}.0` : `${start}.0.0`,
  );
  if (text.length > MAX_LENGTH) return undefined;
  const [, numbers, label, build] =
    /^v?(\d+\.\d+\.\d+)(?:-([A-Za-z\d.-]+))?(?:\+([A-Za-z\d.-]+))?$/.exec(text.trim()) ?? [];
  if (!numbers) return undefined;
  const release = numbers.split(".");
  const prerelease = label?.split(".") ?? [];
  const isSound =
    [...release, ...prerelease].every((part) => !/^(0\d+)?$/.test(part)) &&
    !build?.split(".").includes("") &&
    release.every((part) => Number.isSafeInteger(Number(part)));
  return isSound ? { release: release.map(Number), prerelease } : undefined;
}

/** Below, at or above zero; `NaN` unless both are versions. */
export function compareVersions(first: unknown, second: unknown): number {
  const a = parseVersion(first);
  const b = parseVersion(second);
  if (!a || !b) return NaN;
  const byRelease = a.release.map((part, at) => part - (b.release[at] ?? 0)).find(Boolean);
  if (byRelease) return byRelease;
  // A release comes after its own pre-releases.
  if (!a.prerelease.length || !b.prerelease.length) {
    return b.prerelease.length - a.prerelease.length;
  }
  const at = a.prerelease.findIndex((part, at) => part !== b.prerelease[at]);
  const [ours, theirs] = [a.prerelease[at], b.prerelease[at]];
  if (!ours || !theirs) return a.prerelease.length - b.prerelease.length;
  const [isWord, isOtherWord] = [/\D/.test(ours), /\D/.test(theirs)];
  if (isWord && isOtherWord) return ours < theirs ? -1 : 1;
  return isWord ? 1 : isOtherWord ? -1 : Number(ours) - Number(theirs);
}
