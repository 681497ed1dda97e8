import type { Connection } from "../../protocol/connection-status";
import { API_ROOT } from "../../protocol/routes";
import type { WatchedConnection } from "./watched-connection";

export function connectionList(origin: string, connections: WatchedConnection[]) {
  const data = connections.map((connection) => connectionResource(origin, connection));
  const metadata = { self: `${origin}${API_ROOT}/connections`, total_size: data.length };
  return { api_version: "gateway/v1", kind: "ConnectionsList", metadata, data };
}

export function connectionResource(
  origin: string,
  { spec, status }: WatchedConnection,
): Connection {
  const self = `${origin}${API_ROOT}/connections/${encodeURIComponent(spec.id)}`;
  const { id } = spec;
  return { api_version: "gateway/v1", kind: "Connection", id, metadata: { self }, spec, status };
}
