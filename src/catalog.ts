import { defineCatalog, type Entry, type FeatureKey } from "./core/definitions";
import type { ConnectionType } from "./protocol/connection-spec";

/** Unfinished work, five keys at most. Each key equals its value. */
export enum ActiveFeatureKeys {
  FlagHover = "FlagHover",
}

/**
 * Every catalog also has the flags of release control: `ide.global.enable`, `ide.global.notices`,
 * `ide.features.blocked`, `ide.segment.enable`, and an `ide.feature.<key>` for each feature.
 */
export const catalog = defineCatalog({
  flags: {
    "ide.ccloud.enable": {
      default: true,
      description: "False pauses all Confluent Cloud traffic.",
      maintainer: "connections",
    },
  },
  // Each is `live`. One that needs a reload is decided before the sidecar can say who is signed in.
  features: {
    statusBar: {
      description: "Show what needs your attention in the status bar.",
      maintainer: "release control",
      stage: "release",
      live: true,
    },
    topicBrowser: {
      description: "Browse the topics of a Kafka cluster, and their partitions.",
      maintainer: "connections",
      stage: "preview",
      live: true,
    },
    recordViewer: {
      description: "Read the latest records of a Kafka topic.",
      maintainer: "connections",
      stage: "preview",
      live: true,
    },
    subjectBrowser: {
      description: "Browse the subjects of a Schema Registry, and open their schemas.",
      maintainer: "connections",
      stage: "dogfood",
      live: true,
    },
    evaluationTrace: {
      description: "Log each feature decision and the layer that made it.",
      maintainer: "release control",
      stage: "debug",
      live: true,
    },
  },
  toggles: {
    [ActiveFeatureKeys.FlagHover]: {
      description: "Hovering over a flag's key in any file shows its value and source.",
      maintainer: "release control",
    },
  } satisfies Record<ActiveFeatureKeys, Entry>,
});

export type SignalboxCatalog = typeof catalog;
export type Feature = FeatureKey<SignalboxCatalog>;
export type ConnectionGates = Partial<Record<ConnectionType, Feature>>;

/** A connection type listed here can be used only while its feature is on. */
export const connectionGates: ConnectionGates = {};
