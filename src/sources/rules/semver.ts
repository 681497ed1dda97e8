const MAX_LENGTH = 256;

interface Version {
  release: [number, number, number];
  prerelease: string[];
}

/** Semantic Versioning 2.0 as LaunchDarkly reads it: the minor and the patch may be missing. */
export function parseVersion(value: unknown): Version | undefined {
  if (typeof value !== "string" || value.length > MAX_LENGTH) return undefined;
  const [, padding, major, minor, patch, label] =
    /^(\s+v?)?(0|[1-9]\d*)(?:\.(0|[1-9]\d*)(?:\.(0|[1-9]\d*))?)?(?:-([A-Za-z\d.-]+))?(?:\+[A-Za-z\d-]+(?:\.[A-Za-z\d-]+)*)?\s*$/.exec(
      value,
    ) ?? [];
  if (!major || (padding && !patch) || (label && /(^|\.)(0\d+)?(\.|$)/.test(label)))
    return undefined;
  const release: Version["release"] = [Number(major), Number(minor ?? 0), Number(patch ?? 0)];
  if (!release.every(Number.isSafeInteger)) return undefined;
  return { release, prerelease: label?.split(".") ?? [] };
}

/** Below, at or above zero; `NaN` unless both are versions. */
export function compareVersions(first: unknown, second: unknown): number {
  const a = parseVersion(first);
  const b = parseVersion(second);
  if (!a || !b) return NaN;
  const [x, y] = [a.release, b.release];
  return x[0] - y[0] || x[1] - y[1] || x[2] - y[2] || compareLabels(a.prerelease, b.prerelease);
}

function compareLabels(a: string[], b: string[]): number {
  // A release comes after its own pre-releases.
  if (!a.length || !b.length) return b.length - a.length;
  const at = a.findIndex((part, at) => part !== b[at]);
  const [ours, theirs] = [a[at], b[at]];
  if (!ours || !theirs) return a.length - b.length;
  const [isWord, isOtherWord] = [/\D/.test(ours), /\D/.test(theirs)];
  if (isWord && isOtherWord) return ours < theirs ? -1 : 1;
  return isWord ? 1 : isOtherWord ? -1 : Number(ours) - Number(theirs);
}
