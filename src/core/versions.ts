/** LaunchDarkly's semVer operators match nothing for `v0.16.1`. */
export function bareVersion(version: string): string {
  return version.trim().replace(/^v(?=\d)/i, "");
}

/** Valid semver, whatever an editor reports: `1.99.02277` is `1.99.2277`, `1.70.1.22228` is `1.70.1`. */
export function cleanVersion(version: string): string {
  const cleaned = toSemver(version);
  const suffix = /^\D*[\d.]+([-+][\w.+-]+)/.exec(version)?.[1] ?? "";
  return isComparableVersion(cleaned + suffix) ? cleaned + suffix : cleaned;
}

/** An operating system's version as valid semver: `22.04` is `22.4.0`, and `rolling` is `0.0.0`. */
export function toSemver(version: string): string {
  const parts = /\d{1,15}(?:\.\d{1,15}){0,2}/.exec(version)?.[0].split(".") ?? [];
  return [0, 1, 2].map((index) => Number(parts[index] ?? 0)).join(".");
}

/** Whether LaunchDarkly's semVer operators can read it. They allow a missing minor or patch. */
export function isComparableVersion(version: string): boolean {
  return /^(0|[1-9]\d*)(\.(0|[1-9]\d*)){0,2}(-[\w.-]+)?(\+[\w.-]+)?$/.test(version);
}
