import * as v from "valibot";
import {
  graphqlReplySchema,
  graphqlRequestSchema,
  restClusterSchema,
  restPartitionListSchema,
  restTopicListSchema,
  restTopicSchema,
} from "../src/protocol/cluster-resources";
import { specSchema } from "../src/protocol/connection-spec";
import {
  clientConfigSchema,
  connectionListSchema,
  connectionSchema,
  importReplySchema,
  importRequestSchema,
  listingSchema,
} from "../src/protocol/connection-status";
import {
  choicesSchema,
  fallbackSchema,
  featureListSchema,
  flagReportSchema,
} from "../src/protocol/flag-report";
import { preferencesRequestSchema, preferencesSchema } from "../src/protocol/preferences";
import {
  consumeReplySchema,
  consumeRequestSchema,
  latestRecordsSchema,
} from "../src/protocol/records";

const health = {
  summary: "Whether the process answers",
  reply: v.object({ status: v.literal("UP"), checks: v.array(v.unknown()) }),
};

/** What each route takes and gives. The sidecar's start builds none of these. */
export const routeSchemas = {
  health: health,
  version: {
    summary: "The sidecar's version",
    reply: v.object({ version: v.string() }),
  },
  events: {
    summary: "The flags, features and connections lists: on connecting, then on each change",
  },
  flagValue: {
    summary: "One flag's bare JSON value",
    reply: v.unknown(),
  },
  listFlags: {
    summary: "Every flag with its source, and each project's state",
    reply: flagReportSchema,
  },
  refreshFlags: {
    summary: "Evaluate now, and answer when that is done",
    reply: flagReportSchema,
  },
  setFallback: {
    summary: "What the editor has heard or remembers, so that an outage lifts no block",
    body: fallbackSchema,
  },
  listFeatures: {
    summary: "Every feature, and the layer that decided it",
    reply: featureListSchema,
  },
  setChoices: {
    summary: "Replace the user's and the accounts' choices",
    body: choicesSchema,
    reply: featureListSchema,
  },
  clearChoices: {
    summary: "Forget all choices",
  },
  overallHealth: health,
  readiness: health,
  startUp: health,
  readPreferences: {
    summary: "The PEM files that are trusted beside the system's roots",
    reply: preferencesSchema,
  },
  replacePreferences: {
    summary: "Replace the preferences",
    body: preferencesRequestSchema,
    reply: preferencesSchema,
  },
  listConnections: {
    summary: "Every connection",
    reply: connectionListSchema,
  },
  createConnection: {
    summary: "Add a connection; with dry_run=true, check it and store nothing",
    body: specSchema,
    reply: connectionSchema,
  },
  importConnection: {
    summary: "Add a connection from a Java or librdkafka client's properties",
    body: importRequestSchema,
    reply: importReplySchema,
  },
  readConnection: {
    summary: "One connection, with its last known status",
    reply: connectionSchema,
  },
  replaceConnection: {
    summary: "Replace the spec; ******** keeps a stored secret",
    body: specSchema,
    reply: connectionSchema,
  },
  patchConnection: {
    summary: "Apply a JSON merge patch to the spec",
    body: v.record(v.string(), v.unknown()),
    reply: connectionSchema,
  },
  deleteConnection: {
    summary: "Remove a connection",
  },
  checkConnection: {
    summary: "Check now, and answer when that is done",
    reply: connectionSchema,
  },
  clientConfig: {
    summary: "Java client properties, with secrets masked",
    reply: clientConfigSchema,
  },
  listTopics: {
    summary: "The Kafka cluster's topics; needs the topicBrowser feature",
    reply: listingSchema,
  },
  listSubjects: {
    summary: "The registry's subjects; needs the subjectBrowser feature",
    reply: listingSchema,
  },
  graphql: {
    summary: "Query the direct and local connections",
    body: graphqlRequestSchema,
    reply: graphqlReplySchema,
  },
  registrySubjects: {
    summary: "The registry's own reply; needs the subjectBrowser feature",
  },
  registrySchemas: {
    summary: "The registry's own reply; needs the subjectBrowser feature",
  },
  kafkaCluster: {
    summary: "The cluster, as in Kafka REST v3; needs the topicBrowser feature",
    reply: restClusterSchema,
  },
  kafkaTopics: {
    summary: "Its topics, as in Kafka REST v3; needs the topicBrowser feature",
    reply: restTopicListSchema,
  },
  kafkaTopic: {
    summary: "One topic, as in Kafka REST v3; needs the topicBrowser feature",
    reply: restTopicSchema,
  },
  kafkaPartitions: {
    summary: "A topic's partitions, as in Kafka REST v3; needs the topicBrowser feature",
    reply: restPartitionListSchema,
  },
  consume: {
    summary: "A page of a topic's committed records; needs the recordViewer feature",
    body: consumeRequestSchema,
    reply: consumeReplySchema,
  },
  latestRecords: {
    summary: "A topic's latest records, newest first; needs the recordViewer feature",
    reply: latestRecordsSchema,
  },
};
