import { Fault, toFault } from "../../../platform/fault";
import type { Send } from "../../../platform/platform";
import { withDeadline } from "../../../platform/timing";
import type { SystemTrust } from "../../../platform/node/trust";
import { formatBroker } from "../../../protocol/addresses";
import type { Secret } from "../../../protocol/secret";
import type { KafkaTarget } from "../targets";
import { kafkaReader } from "./kafka";
import { OAuthTokens } from "./oauth";
import { ATTEMPTS_BUDGET_MS, type ClusterReader, type Part } from "./part";
import { restProxyReader } from "./rest-proxy";
import { tlsOptions } from "./tls-options";

export function clusterPart(
  { send, systemTrust }: { send: Send; systemTrust: SystemTrust },
  kafka: KafkaTarget | undefined,
  restProxy: string | undefined,
): Omit<Part, "periodMs"> {
  const credentials = kafka?.credentials;
  const tokens =
    credentials && "tokens_url" in credentials
      ? new OAuthTokens(send, credentials, kafka.tls)
      : undefined;

  async function read<T>(signal: AbortSignal, question: Question<T>): Promise<T> {
    const tls = kafka?.tls && (await systemTrust(await tlsOptions(kafka.tls)));
    const ask = (token?: Secret) => {
      const readers = new Map<string, ClusterReader>(
        kafka?.brokers.map((broker) => [
          formatBroker(broker),
          kafkaReader(broker, { credentials, token, tls }),
        ]),
      );
      if (restProxy) readers.set("REST proxy", restProxyReader(send, restProxy));
      return firstAnswer(readers, signal, question);
    };
    return tokens ? tokens.use(signal, ask) : ask();
  }

  return {
    forgetToken: tokens?.forget,
    check: async (signal) => ({
      cluster_id: await read(signal, (reader, attempt) => reader.clusterId(attempt)),
    }),
    list: (signal) => read(signal, (reader, attempt) => reader.topics(attempt)),
  };
}

type Question<T> = (reader: ClusterReader, signal: AbortSignal) => Promise<T>;

/** In turn, not at once: a wrong password must cost one failed login, not one for each broker. */
async function firstAnswer<T>(
  readers: Map<string, ClusterReader>,
  signal: AbortSignal,
  question: Question<T>,
): Promise<T> {
  const deadline = Date.now() + ATTEMPTS_BUDGET_MS;
  const faults: Fault[] = [];
  for (const [place, reader] of readers) {
    const share = Math.max(1, (deadline - Date.now()) / (readers.size - faults.length));
    try {
      return await withDeadline(share, signal, (attempt) => question(reader, attempt));
    } catch (error) {
      const fault = toFault(error).at(place);
      if (fault.kind === "refused") throw fault;
      faults.push(fault);
    }
  }
  const kind = faults.some((fault) => fault.kind === "transient") ? "transient" : "lasting";
  throw new Fault(faults.map((fault) => fault.message).join(" "), kind);
}
