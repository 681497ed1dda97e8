import { type Bootstrap, type Broker, parseBootstrap } from "../../protocol/addresses";
import type { ConnectionSpec } from "../../protocol/connection-spec";
import type { KafkaCredentials, RegistryCredentials } from "../../protocol/credentials";
import { effectiveTls, type TlsSettings } from "../../protocol/tls";

export interface KafkaTarget {
  brokers: Broker[];
  credentials?: KafkaCredentials;
  tls?: TlsSettings;
}

export interface RegistryTarget {
  uri: string;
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
  if (spec.type === "LOCAL") return localTargets(spec.local_config ?? {});
  const { kafka_cluster: cluster, schema_registry: registry } = spec;
  const bootstrap = cluster && bootstrapOf(cluster.bootstrap_servers);
  return {
    kafka: bootstrap && {
      brokers: bootstrap.brokers,
      credentials: cluster.credentials,
      tls: effectiveTls(cluster.ssl, bootstrap.tls ?? true),
    },
    registry: registry && {
      uri: registry.uri,
      credentials: registry.credentials,
      tls: effectiveTls(registry.ssl, /^https:/i.test(registry.uri)),
    },
  };
}

function localTargets(config: NonNullable<ConnectionSpec["local_config"]>): Targets {
  const given = [config["bootstrap-servers"], config["kafka-rest-uri"]];
  const [servers, restProxy] = given.some(Boolean)
    ? given
    : ["localhost:9092", "http://localhost:8082"];
  const uri = config["schema-registry-uri"];
  return {
    kafka: servers ? { brokers: bootstrapOf(servers).brokers } : undefined,
    restProxy,
    registry: uri ? { uri } : undefined,
  };
}

function bootstrapOf(servers: string): Bootstrap {
  const parsed = parseBootstrap(servers);
  if ("problem" in parsed) throw new Error(`An unvalidated broker list ${parsed.problem}.`);
  return parsed;
}
