import { Fault, toFault } from "../../../platform/fault";
import { pause } from "../../../platform/timing";
import { type Broker, formatBroker } from "../../../protocol/addresses";
import type { KafkaCredentials } from "../../../protocol/credentials";
import type { Secret } from "../../../protocol/secret";
import { firstAnswer } from "../checks/first-answer";
import type { Cluster, WantedTopics } from "../checks/part";
import { type BrokerConnection, connectToBroker, type Dialing, HungUp } from "./broker-connection";
import { readMetadata } from "./metadata";
import { logIn } from "./sasl";

interface Access extends Dialing {
  brokers: Broker[];
  credentials?: KafkaCredentials;
  /** For OAuth credentials. */
  token?: Secret;
}

const BOOTSTRAP_LIMIT_MS = 10_000;
const WHOLE_LIMIT_MS = 12_500;
/** How long a broker that has answered may keep the others waiting. */
const TURN_MS = 4000;
const ADVERTISED_HEAD_START_MS = 250;

/** Connects, asks and disconnects. With no topic wanted, it also tries the advertised addresses. */
export async function readCluster(access: Access, wanted: WantedTopics, signal: AbortSignal) {
  const deadline = Date.now() + WHOLE_LIMIT_MS;
  const inTurn = takingTurns();
  const attempts = access.brokers.map((broker) => ({
    place: formatBroker(broker),
    async run(attempt: AbortSignal) {
      const connection = await connectToBroker(broker, access, attempt);
      return { broker, cluster: await inTurn(() => describe(connection, access, wanted), attempt) };
    },
  }));
  const { broker, cluster } = await firstAnswer(attempts, 0, BOOTSTRAP_LIMIT_MS, signal);
  const isAdvertised = cluster.brokers.some((one) => formatBroker(one) === formatBroker(broker));
  if (wanted.length === 0 && !isAdvertised) {
    await reachAdvertised(cluster, access, deadline - Date.now(), signal);
  }
  return cluster;
}

async function describe(connection: BrokerConnection, access: Access, wanted: WantedTopics) {
  if (access.credentials) await logIn(connection, access.credentials, access.token);
  return readMetadata(connection, wanted).catch((error: unknown) => {
    if (access.credentials || !(error instanceof HungUp)) throw error;
    throw new Fault(`${error.message} It may need credentials.`, error.kind);
  });
}

/** A wrong password must cost one failed login, not one for each bootstrap address. */
function takingTurns() {
  let turn: Promise<unknown> = Promise.resolve();
  return <T>(task: () => Promise<T>, signal: AbortSignal): Promise<T> => {
    const before = turn;
    const result = before.then(() => {
      signal.throwIfAborted();
      return task();
    });
    const failed = new Promise<void>((resolve) => {
      result.catch((error: unknown) => toFault(error).kind === "refused" || resolve());
    });
    turn = Promise.race([failed, before.then(() => pause(TURN_MS, signal))]);
    return result;
  };
}

/** After the bootstrap, a client talks only to these. One is enough, and it needs no second login. */
async function reachAdvertised(
  { brokers }: Cluster,
  dialing: Dialing,
  limitMs: number,
  signal: AbortSignal,
): Promise<void> {
  if (brokers.length === 0) throw new Fault("The cluster advertises no broker yet.", "transient");
  const attempts = brokers.map((broker) => ({
    place: formatBroker(broker),
    run: (attempt: AbortSignal) => connectToBroker(broker, dialing, attempt),
  }));
  const headStartMs = Math.min(ADVERTISED_HEAD_START_MS, limitMs / 2 / brokers.length);
  await firstAnswer(attempts, headStartMs, limitMs, signal).catch((error: unknown) => {
    const { message, kind } = toFault(error);
    const cause = "No broker can be reached at the address that it advertises";
    throw new Fault(`${cause} (advertised.listeners). ${message}`, kind);
  });
}
