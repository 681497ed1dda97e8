import { compareVersions, parseVersion } from "../../core/versions";

/** Versions that no rule can tell apart: one that a rule names, or all between two of those. */
export interface Stretch {
  sample: string;
  /** Missing at the two open ends. */
  from?: { version: string; included: boolean };
  to?: { version: string; included: boolean };
}

function spelt(release: number[], prerelease: string[] = []): string {
  return release.join(".") + (prerelease.length > 0 ? `-${prerelease.join(".")}` : "");
}

/** Cuts all versions at the ones among these values. Nothing is released as 0.0.0 or below. */
export function stretchesAround(values: unknown[]): Stretch[] {
  const named = values.flatMap((value) => parseVersion(value) ?? []);
  const cuts = [...new Set(named.map(({ release, prerelease }) => spelt(release, prerelease)))]
    .filter((version) => compareVersions(version, "0.0.0") > 0)
    .sort(compareVersions);
  return [undefined, ...cuts].flatMap((version, at) => {
    const next = cuts[at];
    const end = (version: string | undefined, included: boolean) =>
      version === undefined ? undefined : { version, included };
    const sample = justAbove(version ?? "0.0.0").find(
      (above) => !next || compareVersions(above, next) < 0,
    );
    return [
      ...(version ? [{ sample: version, from: end(version, true), to: end(version, true) }] : []),
      ...(sample ? [{ sample, from: end(version, false), to: end(next, false) }] : []),
    ];
  });
}

/** The likelier first. */
function justAbove(version: string): string[] {
  const { release = [], prerelease = [] } = parseVersion(version) ?? {};
  if (prerelease.length > 0) return [spelt(release), `${version}.0`];
  const next = spelt(release.map((part, at) => (at === 2 ? part + 1 : part)));
  return [next, `${next}-0`];
}

export function describeStretch({ from, to }: Pick<Stretch, "from" | "to">): string {
  if (from && from.version === to?.version) return from.version;
  const ends = [
    from && `${from.included ? "from" : "above"} ${from.version}`,
    to && `${to.included ? "up to" : "below"} ${to.version}`,
  ];
  return ends.filter(Boolean).join(", ") || "all";
}
