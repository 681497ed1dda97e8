import { Fault } from "../../../platform/fault";
import type { Send } from "../../../platform/platform";
import type { SystemTrust } from "../../../platform/node/trust";
import type { Broker } from "../../../protocol/addresses";
import type { PartStatus } from "../../../protocol/connection-status";
import type { BrokerConnection } from "../kafka/broker-connection";
import type { LoginKind } from "./login-kind";

export const CHECK_TIMEOUT_MS = 14_000;

/** What a check gives its attempts. It ends first, so that their own messages get through. */
export const ATTEMPTS_LIMIT_MS = 13_000;

/** Rechecks must never lock an account. */
export const REFUSED_RETRY_MS = 15 * 60_000;

export interface Network {
  send: Send;
  systemTrust: SystemTrust;
  /** The certificates of the preferences' PEM files. */
  addedRoots: () => readonly string[];
}

/** What a successful check has learnt. */
export type CheckResult = Pick<
  PartStatus,
  "cluster_id" | "organization_id" | "user" | "requires_authentication_at"
>;

/** A remote system that a connection names. Its functions reject with a `Fault`. */
export interface Part {
  periodMs: number;
  login: LoginKind;
  /** Why there is nothing to try. */
  idleBecause?: string;
  check(signal: AbortSignal): Promise<CheckResult>;
  /** Makes the next check sign in afresh. */
  forgetToken?: () => void;
}

export interface ClusterPart extends Part {
  read(wanted: WantedTopics, signal: AbortSignal): Promise<Cluster>;
  /** Connects to one broker and logs in. The connection closes when `signal` aborts. */
  connect(broker: Broker, signal: AbortSignal): Promise<BrokerConnection>;
  /** Where a client would start, as far as the last check could tell. */
  bootstrap(): Broker[];
}

export interface RegistryPart extends Part {
  subjects(signal: AbortSignal): Promise<string[]>;
  /** The registry's own reply, whatever its status, with this connection's secrets masked. */
  relay(path: string, signal: AbortSignal): Promise<RelayedReply>;
}

export interface Parts {
  ccloud?: Part;
  kafka_cluster?: ClusterPart;
  schema_registry?: RegistryPart;
}

export interface RelayedReply {
  status: number;
  contentType?: string;
  retryAfter?: string;
  text: string;
}

export type WantedTopics = "all" | string[];

export interface Cluster {
  id: string;
  controller?: number;
  brokers: (Broker & { id: number })[];
  /** Those of the wanted topics that exist. */
  topics: Topic[];
}

export interface Topic {
  name: string;
  isInternal: boolean;
  partitionCount: number;
  replicationFactor: number;
  /** A REST proxy gives them only for a topic that is wanted by name. */
  partitions: Partition[];
  /** What the ACLs allow this connection. Empty where the broker is too old to say. */
  authorizedOperations: string[];
}

/** Its numbers are brokers' ids. */
export interface Partition {
  id: number;
  leader?: number;
  replicas: number[];
  inSync: number[];
}

/** A token ran out, or could not be had. */
export class TokenFault extends Fault {}

/** An ACL forbids the request. Every broker would say the same. */
export class Denied extends Fault {}
