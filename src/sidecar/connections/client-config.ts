import { joinUrl } from "../../core/service";
import { formatBroker } from "../../protocol/addresses";
import { CLIENT_ID, type ConnectionSpec } from "../../protocol/connection-spec";
import type { ClientConfig } from "../../protocol/connection-status";
import {
  type KafkaCredentials,
  type KerberosCredentials,
  loginOf,
  mechanismOf,
  type OAuthCredentials,
} from "../../protocol/credentials";
import { MASK } from "../../protocol/secret";
import type { TlsSettings } from "../../protocol/tls";
import {
  keystoreProperties,
  type Properties,
  truststoreProperties,
} from "./stores/java-properties";
import { fullPath } from "./stores/store-file";
import { type KafkaTarget, type RegistryTarget, targetsOf } from "./targets";

const KAFKA_SECURITY = "org.apache.kafka.common.security";
const OAUTH_MODULE = `${KAFKA_SECURITY}.oauthbearer.OAuthBearerLoginModule`;

/** The properties that a Java client needs for this connection. Every secret in them is masked. */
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
    ...(credentials && (await saslProperties(credentials))),
    ...(tls && (await tlsProperties("", tls))),
  };
}

async function saslProperties(credentials: KafkaCredentials): Promise<Properties> {
  if ("service_name" in credentials) return kerberosProperties(credentials);
  if ("tokens_url" in credentials) {
    return credentials.audience ? strimziProperties(credentials) : oauthProperties(credentials);
  }
  const isScram = "hash_algorithm" in credentials;
  const module = isScram ? "scram.ScramLoginModule" : "plain.PlainLoginModule";
  const username = isScram ? credentials.scram_username : loginOf(credentials).username;
  return { "sasl.jaas.config": jaas(`${KAFKA_SECURITY}.${module}`, { username, password: MASK }) };
}

function kerberosProperties(credentials: KerberosCredentials): Properties {
  const { principal, keytab_path, service_name } = credentials;
  const source = keytab_path
    ? { useKeyTab: "true", keyTab: fullPath(keytab_path) }
    : { useTicketCache: "true" };
  const module = "com.sun.security.auth.module.Krb5LoginModule";
  return {
    "sasl.kerberos.service.name": service_name,
    "sasl.jaas.config": jaas(module, { ...source, principal }),
  };
}

async function oauthProperties(credentials: OAuthCredentials): Promise<Properties> {
  return {
    "sasl.oauthbearer.token.endpoint.url": credentials.tokens_url,
    "sasl.oauthbearer.header.urlencode": "true",
    "sasl.login.connect.timeout.ms": credentials.connect_timeout_millis?.toString(),
    "sasl.login.callback.handler.class": `${KAFKA_SECURITY}.oauthbearer.OAuthBearerLoginCallbackHandler`,
    "sasl.jaas.config": jaas(OAUTH_MODULE, {
      clientId: credentials.client_id,
      clientSecret: credentials.client_secret && MASK,
      scope: credentials.scope,
      extension_logicalCluster: credentials.ccloud_logical_cluster_id,
      extension_identityPoolId: credentials.ccloud_identity_pool_id,
      ...(credentials.truststore && (await truststoreProperties(credentials.truststore))),
    }),
  };
}

/** Kafka's own handler cannot ask for an audience. Strimzi's can. */
async function strimziProperties(credentials: OAuthCredentials): Promise<Properties> {
  const options = {
    "token.endpoint.uri": credentials.tokens_url,
    "client.id": credentials.client_id,
    "client.secret": credentials.client_secret && MASK,
    scope: credentials.scope,
    audience: credentials.audience,
    "sasl.extension.logicalCluster": credentials.ccloud_logical_cluster_id,
    "sasl.extension.identityPoolId": credentials.ccloud_identity_pool_id,
    ...(credentials.truststore && (await truststoreProperties(credentials.truststore))),
  };
  return {
    "sasl.login.callback.handler.class":
      "io.strimzi.kafka.oauth.client.JaasClientOauthLoginCallbackHandler",
    "sasl.jaas.config": jaas(OAUTH_MODULE, withPrefix("oauth.", options)),
  };
}

function jaas(module: string, options: Properties): string {
  const pairs = Object.entries(defined(options)).map(
    ([key, value]) => `${key}=${JSON.stringify(value)}`,
  );
  return `${module} required ${pairs.join(" ")};`;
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
  return withPrefix(prefix, {
    "ssl.endpoint.identification.algorithm": tls.verify_hostname ? undefined : "",
    ...(tls.truststore && (await truststoreProperties(tls.truststore))),
    ...(tls.keystore && (await keystoreProperties(tls.keystore))),
  });
}

function withPrefix(prefix: string, properties: Properties): Properties {
  return Object.fromEntries(
    Object.entries(properties).map(([key, value]) => [prefix + key, value]),
  );
}
