import type { ConnectionOptions } from "node:tls";
import type { Admin } from "kafkajs";
import type { Broker } from "../../../protocol/addresses";
import type { KafkaCredentials } from "../../../protocol/credentials";
import type { Secret } from "../../../protocol/secret";
import { diagnose } from "./kafka-diagnosis";
import { saslOptions } from "./kafka-sasl";
import { BOOTSTRAP_ALIAS, openWire } from "./kafka-wire";
import { ATTEMPTS_BUDGET_MS, type ClusterReader } from "./part";

interface Access {
  credentials?: KafkaCredentials;
  /** For OAuth credentials. */
  token?: Secret;
  tls?: ConnectionOptions;
}

/** kafkajs loads on first use, and stays connected only for a call: idle, it burns CPU. */
export function kafkaReader(broker: Broker, { credentials, token, tls }: Access): ClusterReader {
  async function withAdmin<T>(signal: AbortSignal, task: (admin: Admin) => Promise<T>): Promise<T> {
    const { Kafka, logLevel } = await import("kafkajs");
    const wire = await openWire(broker, tls, signal);
    const retry = { retries: 0 };
    const admin = new Kafka({
      clientId: "signalbox",
      brokers: [`${BOOTSTRAP_ALIAS}:1`],
      socketFactory: wire.socketFactory,
      sasl: credentials && saslOptions(credentials, token),
      connectionTimeout: 2 * ATTEMPTS_BUDGET_MS,
      authenticationTimeout: 2 * ATTEMPTS_BUDGET_MS,
      logLevel: logLevel.NOTHING,
      retry,
    }).admin({ retry });
    try {
      await admin.connect();
      return await task(admin);
    } catch (error) {
      throw diagnose(error, wire.trouble, credentials !== undefined);
    } finally {
      wire.close();
      // It only clears timers now, and must not hold up or replace the result.
      admin.disconnect().catch(() => undefined);
    }
  }

  return {
    clusterId: (signal) =>
      withAdmin(signal, async (admin) => (await admin.describeCluster()).clusterId),
    topics: (signal) =>
      withAdmin(signal, async (admin) =>
        (await admin.fetchTopicMetadata()).topics.map(({ name, partitions }) => ({
          name,
          partitions_count: partitions.length,
        })),
      ),
  };
}
