import {
  type Bootstrap,
  type Broker,
  parseBootstrap,
  splitAddresses,
} from "../../protocol/addresses";
import { CLIENT_ID, type ConnectionSpec } from "../../protocol/connection-spec";
import type { KafkaCredentials, RegistryCredentials } from "../../protocol/credentials";
import { effectiveTls, type TlsSettings } from "../../protocol/tls";

export interface KafkaTarget {
  brokers: Broker[];
  clientId: string;
  credentials?: KafkaCredentials;
  tls?: TlsSettings;
}

export interface RegistryTarget {
  uris: string[];
  credentials?: RegistryCredentials;
  tls?: TlsSettings;
}

interface Targets {
  kafka?: KafkaTarget;
  /** Confluent Local's REST proxy, which stands in for Kafka. */
  restProxy?: string;
  registry?: RegistryTarget;
}

/** Where a spec points, with its defaults filled in. */
export function targetsOf(spec: ConnectionSpec): Targets {
  const { kafka_cluster: cluster, local_config: local = {} } = spec;
  const uri = spec.schema_registry?.uri ?? local["schema-registry-uri"];
  const registry = uri ? registryTarget({ ...spec.schema_registry, uri }) : undefined;
  if (spec.type === "LOCAL") return { ...localCluster(local), registry };
  const bootstrap = cluster && bootstrapOf(cluster.bootstrap_servers);
  const kafka = bootstrap && {
    brokers: bootstrap.brokers,
    clientId: CLIENT_ID + (cluster.client_id_suffix ?? ""),
    credentials: cluster.credentials,
    tls: effectiveTls(cluster.ssl, bootstrap.tls ?? true),
  };
  return { kafka, registry };
}

function registryTarget(registry: NonNullable<ConnectionSpec["schema_registry"]>): RegistryTarget {
  const uris = splitAddresses(registry.uri);
  const isSecure = uris.some((uri) => /^https:/i.test(uri));
  return { uris, credentials: registry.credentials, tls: effectiveTls(registry.ssl, isSecure) };
}

function localCluster(config: NonNullable<ConnectionSpec["local_config"]>): Targets {
  const given = [config["bootstrap-servers"], config["kafka-rest-uri"]];
  const [servers, restProxy] = given.some(Boolean)
    ? given
    : ["localhost:9092", "http://localhost:8082"];
  return {
    kafka: servers ? { brokers: bootstrapOf(servers).brokers, clientId: CLIENT_ID } : undefined,
    restProxy,
  };
}

function bootstrapOf(servers: string): Bootstrap {
  const parsed = parseBootstrap(servers);
  if ("problem" in parsed) throw new Error(`An unvalidated broker list ${parsed.problem}.`);
  return parsed;
}
