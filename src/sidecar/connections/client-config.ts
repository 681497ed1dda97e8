import { formatBroker, joinUrl } from "../../protocol/addresses";
import type { ConnectionSpec } from "../../protocol/connection-spec";
import type { ClientConfig } from "../../protocol/connection-status";
import { type KafkaCredentials, loginOf } from "../../protocol/credentials";
import { MASK } from "../../protocol/secret";
import { storeType, type TlsSettings } from "../../protocol/tls";
import { type KafkaTarget, type RegistryTarget, targetsOf } from "./targets";

type Properties = Record<string, string | undefined>;

/** The properties that a Java client needs for this connection. No secret is read to make them. */
export function clientConfig(spec: ConnectionSpec): ClientConfig {
  const { kafka, registry } = targetsOf(spec);
  return {
    kafka: kafka && defined(kafkaProperties(kafka)),
    schema_registry: registry && defined(registryProperties(registry)),
  };
}

function defined(properties: Properties): Record<string, string> {
  return Object.fromEntries(
    Object.entries(properties).filter((entry): entry is [string, string] => entry[1] !== undefined),
  );
}

function kafkaProperties({ brokers, credentials, tls }: KafkaTarget): Properties {
  return {
    "bootstrap.servers": brokers.map(formatBroker).join(","),
    "security.protocol": `${credentials ? "SASL_" : ""}${tls ? "SSL" : "PLAINTEXT"}`,
    ...(credentials && saslProperties(credentials)),
    ...(tls && tlsProperties("", tls)),
  };
}

function saslProperties(credentials: KafkaCredentials): Properties {
  if ("tokens_url" in credentials) {
    return {
      "sasl.mechanism": "OAUTHBEARER",
      "sasl.oauthbearer.token.endpoint.url": credentials.tokens_url,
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
  const [mechanism, module, username] =
    "hash_algorithm" in credentials
      ? [credentials.hash_algorithm, "scram.ScramLoginModule", credentials.scram_username]
      : ["PLAIN", "plain.PlainLoginModule", loginOf(credentials).username];
  return {
    "sasl.mechanism": mechanism.replaceAll("_", "-"),
    "sasl.jaas.config": jaas(module, { username, password: MASK }),
  };
}

function jaas(module: string, options: Properties): string {
  const pairs = Object.entries(defined(options)).map(
    ([key, value]) => `${key}=${JSON.stringify(value)}`,
  );
  return `org.apache.kafka.common.security.${module} required ${pairs.join(" ")};`;
}

function registryProperties({ uri, credentials, tls }: RegistryTarget): Properties {
  const common = {
    "schema.registry.url": joinUrl(uri, ""),
    ...(tls && tlsProperties("schema.registry.", tls)),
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

function tlsProperties(prefix: string, tls: TlsSettings): Properties {
  const properties: Properties = {
    [`${prefix}ssl.endpoint.identification.algorithm`]: tls.verify_hostname ? undefined : "",
    [`${prefix}ssl.key.password`]: tls.keystore?.key_password && MASK,
  };
  for (const name of ["truststore", "keystore"] as const) {
    const store = tls[name];
    properties[`${prefix}ssl.${name}.location`] = store?.path;
    properties[`${prefix}ssl.${name}.type`] = store && storeType(store);
    properties[`${prefix}ssl.${name}.password`] = store?.password && MASK;
  }
  return properties;
}
