import { Fault, toFault } from "../../../platform/fault";
import { pause } from "../../../platform/timing";
import { type Broker, formatBroker } from "../../../protocol/addresses";
import { firstAnswer } from "../checks/first-answer";
import { type Cluster, REFUSED_RETRY_MS, type WantedTopics } from "../checks/part";
import {
  type BrokerConnection,
  connectToBroker,
  type ConnectOptions,
  HungUp,
} from "./broker-connection";
import { readMetadata } from "./metadata";
import { HungUpInLogin, logIn, type SaslOptions } from "./sasl";

/** How to reach any broker of a cluster, and log in there. */
export interface BrokerAccess extends ConnectOptions {
  sasl?: SaslOptions;
}

const BOOTSTRAP_LIMIT_MS = 10_000;
const WHOLE_LIMIT_MS = 12_500;
/** How long a broker that has answered may keep the others waiting. */
const TURN_MS = 4000;
const ADVERTISED_HEAD_START_MS = 250;

/** Connects to one broker and logs in. The connection closes when `signal` aborts. */
export async function openBroker(broker: Broker, access: BrokerAccess, signal: AbortSignal) {
  const connection = await connectToBroker(broker, access, signal);
  await logInAt(broker, connection, access, signal);
  return connection;
}

/** Connects, asks and disconnects. With no topic wanted, it also tries the advertised addresses. */
export async function readCluster(
  bootstrap: Broker[],
  access: BrokerAccess,
  wanted: WantedTopics,
  signal: AbortSignal,
): Promise<Cluster> {
  const deadline = Date.now() + WHOLE_LIMIT_MS;
  const describe = clusterDescriber(access, wanted);
  const attempts = bootstrap.map((broker) => ({
    place: formatBroker(broker),
    run: async (attempt: AbortSignal) => ({ broker, cluster: await describe(broker, attempt) }),
  }));
  const { broker, cluster } = await firstAnswer(attempts, 0, BOOTSTRAP_LIMIT_MS, signal);
  const isAdvertised = cluster.brokers.some((one) => formatBroker(one) === formatBroker(broker));
  const wantsNoTopic = wanted !== "all" && wanted.length === 0;
  if (wantsNoTopic && !isAdvertised) {
    await checkAdvertised(cluster, access, deadline - Date.now(), signal);
  }
  return cluster;
}

async function logInAt(
  broker: Broker,
  connection: BrokerConnection,
  access: BrokerAccess,
  signal: AbortSignal,
): Promise<void> {
  if (!access.sasl) return;
  try {
    await logIn(connection, broker.host, access.sasl, signal);
  } catch (error) {
    // A broker that is shutting down also hangs up, and has refused nothing. In that case a new
    // connection fails too, and that transient fault is thrown in place of the refusal.
    if (error instanceof HungUpInLogin) await connectToBroker(broker, access, signal);
    throw error;
  }
}

/**
 * Gives a function that asks one broker about the cluster. Calls connect side by side and log in one
 * after another, so that a wrong password costs one failed login, not one for each address.
 */
function clusterDescriber(access: BrokerAccess, wanted: WantedTopics) {
  let turn: Promise<unknown> = Promise.resolve();
  return async (broker: Broker, signal: AbortSignal): Promise<Cluster> => {
    const connection = await connectToBroker(broker, access, signal);
    const before = turn;
    const result = before.then(async () => {
      signal.throwIfAborted();
      await logInAt(broker, connection, access, signal);
      return readMetadata(connection, wanted);
    });
    // A refusal does not pass the turn on: the next broker would be sent the same wrong password.
    const failed = new Promise<void>((resolve) => {
      result.catch((error: unknown) => {
        if (toFault(error).kind !== "refused") resolve();
      });
    });
    turn = Promise.race([failed, before.then(() => pause(TURN_MS, signal))]);
    return result.catch((error: unknown) => {
      if (access.sasl || !(error instanceof HungUp)) throw error;
      throw new Fault(`${error.message} It may need credentials.`, error.kind);
    });
  };
}

/** After the bootstrap, a client uses only the advertised addresses. One that works is enough. */
async function checkAdvertised(
  { id, brokers }: Cluster,
  access: BrokerAccess,
  limitMs: number,
  signal: AbortSignal,
): Promise<void> {
  if (brokers.length === 0) throw new Fault("The cluster advertises no broker yet.", "transient");
  const describe = clusterDescriber(access, []);
  const attempts = brokers.map((broker) => ({
    place: formatBroker(broker),
    async run(attempt: AbortSignal) {
      const found = await describe(broker, attempt).catch((error: unknown) => {
        throw asListenerFault(toFault(error), access);
      });
      if (found.id !== id) throw new Fault("This is a broker of another cluster.", "lasting");
    },
  }));
  const headStartMs = Math.min(ADVERTISED_HEAD_START_MS, limitMs / 2 / brokers.length);
  await firstAnswer(attempts, headStartMs, limitMs, signal).catch((error: unknown) => {
    const { message, kind, retryAfterMs } = toFault(error);
    const cause =
      "No broker can be reached at the address that it advertises (advertised.listeners)";
    throw new Fault(`${cause}. ${message}`, kind, retryAfterMs);
  });
}

/**
 * The bootstrap address took these credentials, so a refusal here is the listener's fault and they
 * have not expired. It may still count against an account.
 */
function asListenerFault(fault: Fault, access: BrokerAccess): Fault {
  if (fault.kind !== "refused") return fault;
  const holdOffMs = access.sasl ? REFUSED_RETRY_MS : 0;
  return new Fault(`This listener wants another login. ${fault.message}`, "lasting", holdOffMs);
}
