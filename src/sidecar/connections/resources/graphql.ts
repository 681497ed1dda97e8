import type { GraphQLSchema } from "graphql";
import { formatBroker } from "../../../protocol/addresses";
import type { GraphqlRequest } from "../../../protocol/cluster-resources";
import type { ConnectionType } from "../../../protocol/connection-spec";
import { targetsOf } from "../targets";
import type { WatchedConnection } from "../watched-connection";
import { refuseIfTooComplex, refuseIfTooLong } from "./query-limits";

const SCHEMA = `
  type Query {
    directConnections: [DirectConnection]!
    directConnectionById(id: String!): DirectConnection
    localConnections: [LocalConnection]!
  }
  enum ConnectionType { CCLOUD DIRECT LOCAL }

  ${connectionType("DirectConnection", "DirectKafkaCluster", "DirectSchemaRegistry")}
  ${connectionType("LocalConnection", "ConfluentLocalKafkaCluster", "LocalSchemaRegistry")}

  type DirectKafkaCluster { id: String!, bootstrapServers: String!, connectionId: String!, uri: String }
  type ConfluentLocalKafkaCluster {
    id: String!, name: String!, bootstrapServers: String!, connectionId: String!
    uri: String, kafkaRestHostName: String
  }
`;

function connectionType(name: string, cluster: string, registry: string): string {
  return `
    type ${name} {
      id: String!, name: String!, type: ConnectionType!
      "Null unless its last check succeeded." kafkaCluster: ${cluster}
      "Null unless its last check succeeded." schemaRegistry: ${registry}
    }
    type ${registry} { id: String!, uri: String!, connectionId: String! }`;
}

/** Answers from the last checks: a query never waits on a remote system. */
export function graphqlService(connections: () => WatchedConnection[]) {
  let schema: GraphQLSchema | undefined;
  const ofType = (type: ConnectionType) =>
    connections()
      .filter(({ spec }) => spec.type === type)
      .map(describe);
  const rootValue = {
    directConnections: () => ofType("DIRECT"),
    directConnectionById: ({ id }: { id: string }) => ofType("DIRECT").find((one) => one.id === id),
    localConnections: () => ofType("LOCAL"),
  };

  return async ({ query, variables: variableValues, operationName }: GraphqlRequest) => {
    refuseIfTooLong(query);
    const { buildSchema, execute, GraphQLError, parse, validate } = await import("graphql");
    schema ??= buildSchema(SCHEMA);
    let document;
    try {
      document = parse(query);
    } catch (error) {
      if (error instanceof GraphQLError) return { errors: [error] };
      throw error;
    }
    refuseIfTooComplex(document);
    const errors = validate(schema, document);
    if (errors.length > 0) return { errors };
    return execute({ schema, document, rootValue, variableValues, operationName });
  };
}

function describe({ spec, parts, status }: WatchedConnection) {
  const { id, name, type } = spec;
  const { restProxy, registry } = targetsOf(spec);
  const kafkaCluster = {
    id: status.kafka_cluster?.cluster_id ?? "",
    name,
    bootstrapServers: parts.kafka_cluster?.bootstrap().map(formatBroker).join(","),
    connectionId: id,
    uri: restProxy,
    kafkaRestHostName: restProxy && new URL(restProxy).hostname,
  };
  const schemaRegistry = {
    id: spec.schema_registry?.id ?? id,
    uri: registry?.uris.join(","),
    connectionId: id,
  };
  return {
    id,
    name,
    type,
    kafkaCluster: status.kafka_cluster?.state === "SUCCESS" ? kafkaCluster : null,
    schemaRegistry: status.schema_registry?.state === "SUCCESS" ? schemaRegistry : null,
  };
}
