import type { Secret } from "../../../protocol/secret";
import { TlsStores } from "../stores/tls-stores";
import type { KafkaTarget } from "../targets";
import { firstAnswer } from "./first-answer";
import { OAuthTokens } from "./oauth";
import { ATTEMPTS_LIMIT_MS, type ClusterPart, type Network, type WantedTopics } from "./part";
import { readRestProxy } from "./rest-proxy";

/** Kafka tells more than its REST proxy, and on the same machine it answers well within this. */
const KAFKA_HEAD_START_MS = 2000;

export function clusterPart(
  { send, systemTrust, addedRoots }: Network,
  kafka: KafkaTarget | undefined,
  restProxy: string | undefined,
): Omit<ClusterPart, "periodMs"> {
  const credentials = kafka?.credentials;
  const stores = kafka?.tls && new TlsStores(kafka.tls, addedRoots);
  const tokens =
    credentials && "tokens_url" in credentials
      ? new OAuthTokens(send, credentials, stores)
      : undefined;
  let bootstrap = kafka?.brokers ?? [];

  async function askKafka(target: KafkaTarget, wanted: WantedTopics, signal: AbortSignal) {
    const { readCluster } = await import("../kafka/client");
    const tls = stores && (await systemTrust(await stores.forServer()));
    const ask = (token?: Secret) => readCluster({ ...target, tls, token }, wanted, signal);
    const cluster = await (tokens ? tokens.use(signal, ask) : ask());
    bootstrap = target.brokers;
    return cluster;
  }

  async function askProxy(uri: string, wanted: WantedTopics, signal: AbortSignal) {
    const cluster = await readRestProxy(send, uri, wanted, signal);
    if (cluster.brokers.length > 0) bootstrap = cluster.brokers;
    return cluster;
  }

  function read(wanted: WantedTopics, signal: AbortSignal) {
    if (kafka && !restProxy) return askKafka(kafka, wanted, signal);
    const attempts = [
      kafka ? [{ run: (attempt: AbortSignal) => askKafka(kafka, wanted, attempt) }] : [],
      restProxy
        ? [
            {
              place: "REST proxy",
              run: (attempt: AbortSignal) => askProxy(restProxy, wanted, attempt),
            },
          ]
        : [],
    ];
    return firstAnswer(attempts.flat(), KAFKA_HEAD_START_MS, ATTEMPTS_LIMIT_MS, signal);
  }

  return {
    hasCredentials: credentials !== undefined,
    forgetToken: tokens?.forget,
    check: async (signal) => ({ cluster_id: (await read([], signal)).id || undefined }),
    read,
    bootstrap: () => bootstrap,
  };
}
