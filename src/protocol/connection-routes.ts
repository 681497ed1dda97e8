import * as v from "valibot";
import {
  graphqlReplySchema,
  graphqlRequestSchema,
  restClusterSchema,
  restPartitionListSchema,
  restTopicListSchema,
  restTopicSchema,
} from "./cluster-resources";
import { specSchema } from "./connection-spec";
import {
  clientConfigSchema,
  connectionListSchema,
  connectionSchema,
  importReplySchema,
  importRequestSchema,
  listingSchema,
} from "./connection-status";

/** The part of `routes` that is about connections and what they lead to. */
export const connectionRoutes = {
  listConnections: {
    method: "GET",
    path: "/connections",
    summary: "Every connection",
    reply: connectionListSchema,
  },
  createConnection: {
    method: "POST",
    path: "/connections",
    summary: "Add a connection; with dry_run=true, check it and store nothing",
    body: specSchema,
    reply: connectionSchema,
  },
  importConnection: {
    method: "POST",
    path: "/connections/import",
    summary: "Add a connection from a Java or librdkafka client's properties",
    body: importRequestSchema,
    reply: importReplySchema,
  },
  readConnection: {
    method: "GET",
    path: "/connections/:id",
    summary: "One connection, with its last known status",
    reply: connectionSchema,
  },
  replaceConnection: {
    method: "PUT",
    path: "/connections/:id",
    summary: "Replace the spec; ******** keeps a stored secret",
    body: specSchema,
    reply: connectionSchema,
  },
  patchConnection: {
    method: "PATCH",
    path: "/connections/:id",
    summary: "Apply a JSON merge patch to the spec",
    body: v.record(v.string(), v.unknown()),
    reply: connectionSchema,
  },
  deleteConnection: {
    method: "DELETE",
    path: "/connections/:id",
    summary: "Remove a connection",
    reply: "empty",
  },
  checkConnection: {
    method: "POST",
    path: "/connections/:id/check",
    summary: "Check now, and answer when that is done",
    reply: connectionSchema,
  },
  clientConfig: {
    method: "GET",
    path: "/connections/:id/client-config",
    summary: "Java client properties, with secrets masked",
    reply: clientConfigSchema,
  },
  listTopics: {
    method: "GET",
    path: "/connections/:id/topics",
    summary: "The Kafka cluster's topics; needs the topicBrowser feature",
    reply: listingSchema,
  },
  listSubjects: {
    method: "GET",
    path: "/connections/:id/subjects",
    summary: "The registry's subjects; needs the subjectBrowser feature",
    reply: listingSchema,
  },
  graphql: {
    method: "POST",
    path: "/graphql",
    summary: "Query the direct and local connections",
    body: graphqlRequestSchema,
    reply: graphqlReplySchema,
  },
  registrySubjects: {
    method: "GET",
    path: "/subjects*",
    atRoot: true,
    summary: "The registry's own reply; needs the subjectBrowser feature",
    reply: "relayed",
  },
  registrySchemas: {
    method: "GET",
    path: "/schemas*",
    atRoot: true,
    summary: "The registry's own reply; needs the subjectBrowser feature",
    reply: "relayed",
  },
  kafkaCluster: {
    method: "GET",
    path: "/kafka/v3/clusters/:id",
    atRoot: true,
    summary: "The cluster, as in Kafka REST v3; needs the topicBrowser feature",
    reply: restClusterSchema,
  },
  kafkaTopics: {
    method: "GET",
    path: "/kafka/v3/clusters/:id/topics",
    atRoot: true,
    summary: "Its topics, as in Kafka REST v3; needs the topicBrowser feature",
    reply: restTopicListSchema,
  },
  kafkaTopic: {
    method: "GET",
    path: "/kafka/v3/clusters/:id/topics/:name",
    atRoot: true,
    summary: "One topic, as in Kafka REST v3; needs the topicBrowser feature",
    reply: restTopicSchema,
  },
  kafkaPartitions: {
    method: "GET",
    path: "/kafka/v3/clusters/:id/topics/:name/partitions",
    atRoot: true,
    summary: "A topic's partitions, as in Kafka REST v3; needs the topicBrowser feature",
    reply: restPartitionListSchema,
  },
} as const;
