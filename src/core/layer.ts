import type { User } from "./context";
import type { FlagReading, Snapshot } from "./flags";
import { sameJson } from "./json";
import { carryOver, type UserFlags } from "./state/user-flags";

/** One flag project, as another process last reported it. */
export interface ProjectFlags {
  readonly device: Snapshot;
  readonly forUser?: UserFlags<FlagReading>;
}

/** What another process knows of flags. It hides nothing that this window has heard since. */
export interface FlagLayer {
  /** Whom that process evaluates flags for. */
  readonly user?: User;
  /** The project that this window follows too. */
  readonly shared: ProjectFlags;
  /** When that project last answered the other process. */
  readonly answeredAt?: number;
  /** A project that only the other process follows. */
  readonly extra: ProjectFlags;
}

/**
 * The snapshots to look a flag up in, strongest first.
 * @param failingSince if this window's requests fail, when it was last answered
 */
export function applyLayer(own: Snapshot, layer: FlagLayer, failingSince?: number): Snapshot[] {
  const { shared, extra, answeredAt = -Infinity } = layer;
  const isAhead = failingSince !== undefined && answeredAt > failingSince;
  const device = isAhead ? shared.device : withSources(own, shared.device);
  return [
    shared.forUser ? carryOver(shared.forUser, device) : device,
    extra.forUser ? carryOver(extra.forUser, extra.device) : extra.device,
  ];
}

/** A value that the service has served to the other process too is credited to its project. */
function withSources(own: Snapshot, reported: Snapshot): Snapshot {
  const readings = new Map(own);
  for (const [key, reading] of own) {
    const other = reported.get(key);
    const isConfirmed = other && other.source !== "remembered" && reading.source !== "remembered";
    if (isConfirmed && sameJson(other.value, reading.value)) {
      readings.set(key, { ...reading, source: other.source });
    }
  }
  return readings;
}
