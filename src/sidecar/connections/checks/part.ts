import { Fault } from "../../../platform/fault";
import type { Listed, PartName, PartStatus } from "../../../protocol/connection-status";

export const CHECK_TIMEOUT_MS = 12_000;

/** What a check shares out among its attempts. It ends first, so their own messages get through. */
export const ATTEMPTS_BUDGET_MS = 10_000;

/** What a successful check has learnt. */
export type Finding = Pick<
  PartStatus,
  "cluster_id" | "organization_id" | "user" | "requires_authentication_at"
>;

/** A remote system that a connection names. Its functions reject with a `Fault`. */
export interface Part {
  periodMs: number;
  /** Why there is nothing to try. */
  idleBecause?: string;
  check(signal: AbortSignal): Promise<Finding>;
  list?: (signal: AbortSignal) => Promise<Listed[]>;
  /** Makes the next check sign in afresh. */
  forgetToken?: () => void;
}

export type Parts = Partial<Record<PartName, Part>>;

/** One way in to a cluster. Each call connects, asks and disconnects. */
export interface ClusterReader {
  clusterId(signal: AbortSignal): Promise<string>;
  topics(signal: AbortSignal): Promise<Listed[]>;
}

/** A token ran out, or could not be had. */
export class TokenFault extends Fault {}
