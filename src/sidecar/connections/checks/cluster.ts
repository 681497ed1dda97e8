import type { Broker } from "../../../protocol/addresses";
import { CLIENT_ID } from "../../../protocol/connection-spec";
import type { Secret } from "../../../protocol/secret";
import type { BrokerAccess } from "../kafka/client";
import { TlsStores } from "../stores/tls-stores";
import type { KafkaTarget } from "../targets";
import { type Attempt, firstAnswer } from "./first-answer";
import { loginKindOf } from "./login-kind";
import { OAuthTokens } from "./oauth";
import {
  ATTEMPTS_LIMIT_MS,
  type Cluster,
  type ClusterPart,
  type Network,
  type WantedTopics,
} from "./part";
import { readRestProxy } from "./rest-proxy";

/** Kafka tells more than its REST proxy, and on the same machine it answers well within this. */
const KAFKA_HEAD_START_MS = 2000;

export function clusterPart(
  { send, systemTrust, addedRoots }: Network,
  kafka: KafkaTarget | undefined,
  restProxy: string | undefined,
  kerberosConfigFile: () => string | undefined,
): Omit<ClusterPart, "periodMs"> {
  const { credentials, clientId = CLIENT_ID, brokers = [] } = kafka ?? {};
  const oauth = credentials && "tokens_url" in credentials ? credentials : undefined;
  const stores = new TlsStores(kafka?.tls, oauth?.truststore, addedRoots);
  const tokens = oauth && new OAuthTokens(send, oauth, stores);
  let bootstrap = brokers;

  async function withAccess<T>(signal: AbortSignal, task: (access: BrokerAccess) => Promise<T>) {
    const tls = await stores.forServer();
    // Where there are several choices, they already name their CAs.
    if (tls) tls[0] = await systemTrust(tls[0]);
    const run = (token?: Secret) => {
      const sasl = credentials && { credentials, token, kerberosConfigFile: kerberosConfigFile() };
      return task({ clientId, tls, sasl });
    };
    return tokens ? tokens.use(signal, run) : run();
  }

  async function askKafka(wanted: WantedTopics, signal: AbortSignal) {
    const { readCluster } = await import("../kafka/client");
    const cluster = await withAccess(signal, (access) =>
      readCluster(brokers, access, wanted, signal),
    );
    bootstrap = brokers;
    return cluster;
  }

  async function askProxy(uri: string, wanted: WantedTopics, signal: AbortSignal) {
    const cluster = await readRestProxy(send, uri, wanted, signal);
    if (cluster.brokers.length > 0) bootstrap = cluster.brokers;
    return cluster;
  }

  function read(wanted: WantedTopics, signal: AbortSignal) {
    if (!restProxy) return askKafka(wanted, signal);
    const attempts: Attempt<Cluster>[] = [];
    if (kafka) attempts.push({ run: (attempt) => askKafka(wanted, attempt) });
    attempts.push({ place: "REST proxy", run: (attempt) => askProxy(restProxy, wanted, attempt) });
    return firstAnswer(attempts, KAFKA_HEAD_START_MS, ATTEMPTS_LIMIT_MS, signal);
  }

  async function connect(broker: Broker, signal: AbortSignal) {
    const { openBroker } = await import("../kafka/client");
    return withAccess(signal, (access) => openBroker(broker, access, signal));
  }

  const hosts = brokers.map(({ host }) => host);
  return {
    login: loginKindOf(credentials, hosts),
    forgetToken: tokens?.forget,
    check: async (signal) => ({ cluster_id: (await read([], signal)).id || undefined }),
    read,
    connect,
    bootstrap: () => bootstrap,
  };
}
