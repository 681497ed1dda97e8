const MAX_LENGTH = 256;

const VERSION =
  /^(\s+v?)?(0|[1-9]\d*)(?:\.(0|[1-9]\d*)(?:\.(0|[1-9]\d*))?)?(?:-([A-Za-z\d.-]+))?(?:\+[A-Za-z\d-]+(?:\.[A-Za-z\d-]+)*)?\s*$/;

/** A part of a pre-release label that is empty, or is a number with a leading zero. */
const BAD_LABEL_PART = /(^|\.)(0\d+)?(\.|$)/;

interface Version {
  release: [major: number, minor: number, patch: number];
  prerelease: string[];
}

/** Semantic Versioning 2.0 as LaunchDarkly reads it: the minor and the patch may be missing. */
export function parseVersion(value: unknown): Version | undefined {
  if (typeof value !== "string" || value.length > MAX_LENGTH) return undefined;
  const [, padding, major, minor, patch, label] = VERSION.exec(value) ?? [];
  if (!major || (padding && !patch) || (label && BAD_LABEL_PART.test(label))) return undefined;
  const release: Version["release"] = [Number(major), Number(minor ?? 0), Number(patch ?? 0)];
  if (!release.every(Number.isSafeInteger)) return undefined;
  return { release, prerelease: label?.split(".") ?? [] };
}

/** Gives a number below, at or above zero, or `NaN` unless both are versions. */
export function compareVersions(first: unknown, second: unknown): number {
  const a = parseVersion(first);
  const b = parseVersion(second);
  if (!a || !b) return NaN;
  return (
    a.release[0] - b.release[0] ||
    a.release[1] - b.release[1] ||
    a.release[2] - b.release[2] ||
    compareLabels(a.prerelease, b.prerelease)
  );
}

function compareLabels(a: string[], b: string[]): number {
  // A release comes after its own pre-releases.
  if (!a.length || !b.length) return b.length - a.length;
  const index = a.findIndex((part, index) => part !== b[index]);
  const left = a[index];
  const right = b[index];
  if (!left || !right) return a.length - b.length;
  const isLeftWord = /\D/.test(left);
  const isRightWord = /\D/.test(right);
  if (isLeftWord && isRightWord) return left < right ? -1 : 1;
  if (isLeftWord || isRightWord) return isLeftWord ? 1 : -1;
  return Number(left) - Number(right);
}

/** Drops a leading `v`, since LaunchDarkly's semVer operators match nothing for `v0.16.1`. */
export function bareVersion(version: string): string {
  return version.trim().replace(/^v(?=\d)/i, "");
}

/** Valid semver, whatever an editor reports: `1.99.02277` is `1.99.2277`, `1.70.1.22228` is `1.70.1`. */
export function cleanVersion(version: string): string {
  const release = toSemver(version);
  const suffix = /^\D*[\d.]+([-+][\w.+-]+)/.exec(version)?.[1] ?? "";
  return parseVersion(release + suffix) ? release + suffix : release;
}

/** An operating system's version as valid semver: `22.04` is `22.4.0`, and `rolling` is `0.0.0`. */
export function toSemver(version: string): string {
  const parts = /\d{1,15}(?:\.\d{1,15}){0,2}/.exec(version)?.[0].split(".") ?? [];
  return [0, 1, 2].map((index) => Number(parts[index] ?? 0)).join(".");
}
