import { Fault, timedOut, toFault } from "../../../platform/fault";
import { pause } from "../../../platform/timing";
import { type Broker, formatBroker } from "../../../protocol/addresses";
import { type Cluster, type ClusterPart, Denied, type Topic } from "../checks/part";
import type { BrokerConnection } from "../kafka/broker-connection";
import { Cursor } from "./cursor";
import { hasWholeBatch } from "./log/batches";
import { fetchBatches, type Fetched, listOffsets, LOG_END, LOG_START } from "./requests";

const CONNECT_LIMIT_MS = 6000;
/** Their replies are all in memory at the same time. */
const LEADERS_AT_ONCE = 4;
const NO_LEADER = -1;

interface Leader {
  broker: Broker;
  connection: BrokerConnection;
}

/**
 * Reads one topic from its partitions' leaders, until `signal` aborts. What goes wrong with one
 * partition or one broker becomes the fault of those cursors, and the others go on.
 */
export class TopicReader {
  /** Whether it has met a fault that may be gone at another try. */
  hasTransientFault = false;
  readonly #leaders = new Map<Cursor, Leader>();

  constructor(
    private readonly part: Pick<ClusterPart, "connect">,
    private readonly brokers: Cluster["brokers"],
    readonly topic: Topic,
    private readonly signal: AbortSignal,
  ) {}

  /** Gives a cursor over each of these partitions, from its log's start to its last stable offset. */
  async open(ids: number[]): Promise<Cursor[]> {
    const cursors = ids.map((id) => new Cursor(id));
    const leaderIds = new Map(this.topic.partitions.map(({ id, leader }) => [id, leader]));
    const byLeader = groupBy(cursors, ({ id }) => leaderIds.get(id) ?? NO_LEADER);
    await Promise.all(Array.from(byLeader, ([leaderId, led]) => this.#connect(leaderId, led)));
    for (const [cursor, offset] of await this.offsetsAt(cursors, LOG_START)) {
      cursor.logStart = offset;
      cursor.position = offset;
    }
    for (const [cursor, offset] of await this.offsetsAt(cursors, LOG_END)) cursor.end = offset;
    return cursors;
  }

  /** Leaves out a cursor that has a fault, or no record that is as late as the timestamp. */
  async offsetsAt(cursors: Cursor[], timestamp: bigint): Promise<Map<Cursor, bigint>> {
    const offsets = new Map<Cursor, bigint>();
    const asked = Array.from(this.#byLeader(cursors), async ([leader, led]) => {
      const ids = led.map(({ id }) => id);
      const replies = await listOffsets(leader.connection, this.topic.name, ids, timestamp).catch(
        (error: unknown) => this.#failAll(led, error, leader.broker),
      );
      for (const cursor of led) {
        const reply = replies?.find(({ id }) => id === cursor.id);
        if (reply?.fault) this.#fail(cursor, reply.fault);
        else if (reply && reply.offset >= 0n) offsets.set(cursor, reply.offset);
      }
    });
    await Promise.all(asked);
    return offsets;
  }

  /** Fetches once for each cursor. */
  async *fetch(cursors: Cursor[]): AsyncGenerator<[Cursor, Fetched]> {
    const queue = [...this.#byLeader(cursors)];
    while (queue.length > 0) {
      const fetches = queue.splice(0, LEADERS_AT_ONCE).map(async ([leader, led]) => {
        const replies = await fetchBatches(leader.connection, this.topic.name, led).catch(
          (error: unknown) => this.#failAll(led, error, leader.broker),
        );
        if (!replies) return [];
        const { served, unserved } = this.#sortOut(led, replies);
        if (unserved.length > 0) queue.push([leader, unserved]);
        return served;
      });
      yield* (await Promise.all(fetches)).flat();
    }
  }

  /** Only a fetch shows whether the connection may read the topic, so an idle read makes one too. */
  async checkAccess(cursors: Cursor[]): Promise<void> {
    await this.fetch(cursors.slice(0, 1)).next();
  }

  /** A cursor that is neither served nor unserved has met a fault, or the end of its log. */
  #sortOut(cursors: Cursor[], replies: Fetched[]) {
    const hasNoBatch = replies.every(({ bytes }) => !hasWholeBatch(bytes));
    const served: [Cursor, Fetched][] = [];
    const unserved: Cursor[] = [];
    for (const cursor of cursors) {
      const reply = replies.find(({ id }) => id === cursor.id);
      if (reply?.fault) {
        this.#fail(cursor, reply.fault);
      } else if (reply && hasWholeBatch(reply.bytes)) {
        served.push([cursor, reply]);
      } else if (!reply || !hasNoBatch) {
        // A quota withheld the reply, or the other partitions used it up.
        unserved.push(cursor);
      } else if (reply.bytes.length > 0) {
        const cause = `The batch that holds offset ${cursor.position} is corrupt: it is cut off.`;
        this.#fail(cursor, new Fault(cause, "lasting"));
      } else {
        // The broker had room and nothing to send, so the rest of the log is empty.
        cursor.end = cursor.position;
      }
    }
    return { served, unserved };
  }

  async #connect(leaderId: number, led: Cursor[]): Promise<void> {
    const broker = this.brokers.find(({ id }) => id === leaderId);
    if (!broker) return this.#failAll(led, new Fault("It has no leader.", "transient"));
    try {
      const connection = await Promise.race([
        this.part.connect(broker, this.signal),
        pause(CONNECT_LIMIT_MS, this.signal).then(() => Promise.reject(timedOut())),
      ]);
      const leader = { broker, connection };
      for (const cursor of led) this.#leaders.set(cursor, leader);
    } catch (error) {
      this.#failAll(led, error, broker);
    }
  }

  #byLeader(cursors: Cursor[]): Map<Leader, Cursor[]> {
    return groupBy(cursors, (cursor) => (cursor.fault ? undefined : this.#leaders.get(cursor)));
  }

  #failAll(cursors: Cursor[], error: unknown, broker?: Broker): undefined {
    this.signal.throwIfAborted();
    const fault = broker ? toFault(error).at(formatBroker(broker)) : toFault(error);
    for (const cursor of cursors) this.#fail(cursor, fault);
    return undefined;
  }

  /** A refusal holds for the whole topic, and ends the read. */
  #fail(cursor: Cursor, fault: Fault): void {
    if (fault instanceof Denied || fault.kind === "refused") {
      this.hasTransientFault = false;
      throw fault;
    }
    if (fault.kind === "transient") this.hasTransientFault = true;
    cursor.fault = fault;
  }
}

/** Leaves out the items that have no key. */
function groupBy<Key, Item>(items: Item[], keyOf: (item: Item) => Key | undefined) {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key === undefined) continue;
    const group = groups.get(key) ?? [];
    group.push(item);
    groups.set(key, group);
  }
  return groups;
}
