import { Fault, toFault } from "../../../platform/fault";
import { withDeadline } from "../../../platform/timing";
import { causeOf } from "../../../protocol/connection-status";
import { problemAt } from "../../../protocol/problems";
import { CONNECTION_HEADER } from "../../../protocol/routes";
import { ApiError } from "../../http/api-error";
import { decoded } from "../../http/router";
import { type Call, untilClosed } from "../../http/server";
import { type ClusterPart, Denied, type Parts, type WantedTopics } from "../checks/part";
import type { Connections } from "../connections";

type PartName = "kafka_cluster" | "schema_registry";

/** Gives a request a connection's cluster or registry, unless it is paused or its login is refused. */
export class PartAccess {
  constructor(private readonly connections: Pick<Connections, "find">) {}

  has(id: string, name: PartName): boolean {
    return this.connections.find(id).parts[name] !== undefined;
  }

  partOf<Name extends PartName>(id: string, name: Name): NonNullable<Parts[Name]> {
    const { parts, watches } = this.connections.find(id);
    const part: Parts[Name] = parts[name];
    const watch = watches.get(name);
    if (!part || !watch) throw new ApiError("resource_missing", `This connection has no ${name}.`);
    const { state, message = "" } = watch.status;
    if (state === "NONE") throw new ApiError("feature_disabled", message);
    // Trying refused credentials at each request could lock the account.
    if (watch.refused) throw new Fault(causeOf(watch.status) ?? "", "refused");
    return part;
  }

  /** Reads from the part for as long as the caller waits, and rejects only with an `ApiError`. */
  async use<Name extends PartName, T>(
    id: string,
    name: Name,
    { response }: Call,
    limitMs: number,
    read: (part: NonNullable<Parts[Name]>, signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    try {
      const part = this.partOf(id, name);
      return await withDeadline(limitMs, untilClosed(response), (signal) => read(part, signal));
    } catch (error) {
      if (error instanceof ApiError) throw error;
      const code = error instanceof Denied ? "forbidden" : "upstream_failure";
      throw new ApiError(code, toFault(error).message);
    }
  }
}

/** A header carries only Latin-1, so an id may be percent-encoded, as it is in a path. */
export function chosenConnection({ response }: Call): string {
  const id = response.req.headers[CONNECTION_HEADER];
  if (typeof id === "string" && id) return decoded(id) ?? id;
  throw new ApiError("invalid_input", [problemAt(CONNECTION_HEADER, "is required, as a header")]);
}

/** The cluster that the call's path names. */
export async function readCluster(
  part: ClusterPart,
  call: Call,
  wanted: WantedTopics,
  signal: AbortSignal,
) {
  const cluster = await part.read(wanted, signal);
  if (cluster.id === call.id) return cluster;
  throw new ApiError("resource_missing", `This connection has no cluster "${call.id}".`);
}

/** The cluster and the topic that the call's path names. */
export async function readTopic(part: ClusterPart, call: Call, signal: AbortSignal) {
  // No topic has such a name, and in a REST proxy's URL it would mean another place.
  const wanted = /^\.\.?$/.test(call.name) ? [] : [call.name];
  const cluster = await readCluster(part, call, wanted, signal);
  const [topic] = cluster.topics;
  if (!topic) throw new ApiError("resource_missing", `There is no topic "${call.name}".`);
  return { cluster, topic };
}
