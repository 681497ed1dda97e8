import { formatBroker, joinUrl } from "../../protocol/addresses";
import { CLIENT_ID, type ConnectionSpec } from "../../protocol/connection-spec";
import type { ClientConfig } from "../../protocol/connection-status";
import { type KafkaCredentials, loginOf, mechanismOf } from "../../protocol/credentials";
import { MASK } from "../../protocol/secret";
import type { TlsSettings } from "../../protocol/tls";
import { storeProperties } from "./stores/java-properties";
import { type KafkaTarget, type RegistryTarget, targetsOf } from "./targets";

type Properties = Record<string, string | undefined>;

/** The properties that a Java client needs for this connection. No secret is read to make them. */
export async function clientConfig(spec: ConnectionSpec): Promise<ClientConfig> {
  const { kafka, registry } = targetsOf(spec);
  return {
    kafka: kafka && defined(await kafkaProperties(kafka)),
    schema_registry: registry && defined(await registryProperties(registry)),
  };
}

function defined(properties: Properties): Record<string, string> {
  return Object.fromEntries(
    Object.entries(properties).filter((entry): entry is [string, string] => entry[1] !== undefined),
  );
}

async function kafkaProperties(target: KafkaTarget): Promise<Properties> {
  const { brokers, clientId, credentials, tls } = target;
  return {
    "bootstrap.servers": brokers.map(formatBroker).join(","),
    "security.protocol": `${credentials ? "SASL_" : ""}${tls ? "SSL" : "PLAINTEXT"}`,
    "client.id": clientId === CLIENT_ID ? undefined : clientId,
    "sasl.mechanism": credentials && mechanismOf(credentials),
    ...(credentials && saslProperties(credentials)),
    ...(tls && (await tlsProperties("", tls))),
  };
}

function saslProperties(credentials: KafkaCredentials): Properties {
  if ("tokens_url" in credentials) {
    return {
      "sasl.oauthbearer.token.endpoint.url": credentials.tokens_url,
      "sasl.oauthbearer.header.urlencode": "true",
      "sasl.login.connect.timeout.ms": credentials.connect_timeout_millis?.toString(),
      "sasl.login.callback.handler.class":
        "org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginCallbackHandler",
      "sasl.jaas.config": jaas("oauthbearer.OAuthBearerLoginModule", {
        clientId: credentials.client_id,
        clientSecret: credentials.client_secret && MASK,
        scope: credentials.scope,
        extension_logicalCluster: credentials.ccloud_logical_cluster_id,
        extension_identityPoolId: credentials.ccloud_identity_pool_id,
      }),
    };
  }
  const [module, username] =
    "hash_algorithm" in credentials
      ? ["scram.ScramLoginModule", credentials.scram_username]
      : ["plain.PlainLoginModule", loginOf(credentials).username];
  return { "sasl.jaas.config": jaas(module, { username, password: MASK }) };
}

function jaas(module: string, options: Properties): string {
  const pairs = Object.entries(defined(options)).map(
    ([key, value]) => `${key}=${JSON.stringify(value)}`,
  );
  return `org.apache.kafka.common.security.${module} required ${pairs.join(" ")};`;
}

async function registryProperties({ uris, credentials, tls }: RegistryTarget): Promise<Properties> {
  const common = {
    "schema.registry.url": uris.map((uri) => joinUrl(uri, "")).join(","),
    ...(tls && (await tlsProperties("schema.registry.", tls))),
  };
  if (!credentials) return common;
  if (!("tokens_url" in credentials)) {
    return {
      ...common,
      "basic.auth.credentials.source": "USER_INFO",
      "basic.auth.user.info": `${loginOf(credentials).username}:${MASK}`,
    };
  }
  return {
    ...common,
    "bearer.auth.credentials.source": "OAUTHBEARER",
    "bearer.auth.issuer.endpoint.url": credentials.tokens_url,
    "bearer.auth.client.id": credentials.client_id,
    "bearer.auth.client.secret": credentials.client_secret && MASK,
    "bearer.auth.scope": credentials.scope,
    "bearer.auth.logical.cluster": credentials.ccloud_logical_cluster_id,
    "bearer.auth.identity.pool.id": credentials.ccloud_identity_pool_id,
  };
}

async function tlsProperties(prefix: string, tls: TlsSettings): Promise<Properties> {
  const properties = Object.entries({
    "ssl.endpoint.identification.algorithm": tls.verify_hostname ? undefined : "",
    ...(await storeProperties(tls)),
  });
  return Object.fromEntries(properties.map(([key, value]) => [prefix + key, value]));
}
