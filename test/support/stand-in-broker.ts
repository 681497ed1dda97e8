import net from "node:net";
import tls from "node:tls";
import {
  int16,
  int32,
  int64,
  ReplyReader,
  sized,
  string,
} from "../../src/sidecar/connections/kafka/bytes";
import { listen } from "./servers";

export const STAND_IN_CLUSTER = "stand-in";

const array = (items, write) => Buffer.concat([int32(items.length), ...items.flatMap(write)]);

/**
 * A broker with the requests of Kafka 1.1. Each topic is a list of partitions, and a partition is its
 * batches or `{ batches, aborted, start, errors, leader }`. Each fetch takes one code from `errors`.
 * Fetches wait for `held`, if a test sets it.
 * A test may also set `clusterId`, the `advertisedPort`, and `onLogin`, which answers SASL PLAIN with
 * an error code. Once that is set, the broker hangs up on a client that has not logged in.
 */
export async function standInBroker(topics, tlsOptions = undefined) {
  function partitionOf(topic, id) {
    const given = broker.topics[topic][id];
    const partition = Array.isArray(given) ? { batches: given } : given;
    const { batches, start = batches[0]?.first ?? 0n } = partition;
    const end = batches.length > 0 ? batches.at(-1).last + 1n : start;
    return { aborted: [], errors: [], leader: 1, ...partition, start, end };
  }

  function metadata(request) {
    const named = request.array(() => request.string());
    const self = [int32(1), string("127.0.0.1"), int32(broker.advertisedPort), int16(-1)];
    const describe = (topic) => [
      int16(topic in broker.topics ? 0 : topic === "hidden" ? 29 : 3),
      string(topic),
      Buffer.of(0),
      array(broker.topics[topic] ?? [], (_, id) => [
        int16(0),
        int32(id),
        int32(partitionOf(topic, id).leader),
        array([1], int32),
        array([1], int32),
      ]),
    ];
    const listed = array(named.length > 0 ? named : Object.keys(broker.topics), describe);
    return [int32(0), int32(1), ...self, string(broker.clusterId), int32(1), listed];
  }

  function eachPartition(request, answer) {
    request.int32();
    const topic = request.string();
    const replies = request.array(() => {
      const id = request.int32();
      return [int32(id), ...answer(partitionOf(topic, id), request.int64())];
    });
    return [int32(0), int32(1), string(topic), array(replies, (reply) => reply)];
  }

  function listOffsets(request) {
    request.int32();
    request.boolean();
    return eachPartition(request, ({ batches, start, end }, time) => {
      const found = batches.find((one) => one.time >= time)?.first ?? -1n;
      return [int16(0), int64(-1n), int64({ "-2": start, "-1": end }[time] ?? found)];
    });
  }

  async function fetch(request) {
    broker.fetches += 1;
    await broker.held;
    let room = [1, 2, 3, 4].map(() => request.int32()).at(-1);
    request.boolean();
    let isFirst = true;
    return eachPartition(request, ({ batches, aborted, errors, end }, offset) => {
      const error = errors.shift() ?? 0;
      const wanted = error ? [] : batches.filter(({ last }) => last >= offset);
      const least = isFirst ? (wanted[0]?.bytes.length ?? 0) : 0;
      const size = Math.max(Math.min(request.int32(), room), least);
      const bytes = Buffer.concat(wanted.map((one) => one.bytes)).subarray(0, size);
      room -= bytes.length;
      isFirst &&= bytes.length === 0;
      const open = aborted.filter(({ last }) => last >= offset);
      const list = array(open, (one) => [int64(BigInt(one.producer)), int64(BigInt(one.first))]);
      return [int16(error), int64(end), int64(end), list, sized(bytes)];
    });
  }

  const versions = () => [int16(0), array([1, 2, 3], (key) => [int16(key), int16(0), int16(4)])];
  const handshake = () => [int16(0), array(["PLAIN"], string)];
  const loggedIn = new WeakSet();
  function authenticate(_, socket) {
    const error = broker.onLogin?.(socket) ?? 0;
    if (!error) loggedIn.add(socket);
    return [int16(error), int16(-1), int32(0)];
  }
  const handlers = {
    1: fetch,
    2: listOffsets,
    3: metadata,
    17: handshake,
    18: versions,
    36: authenticate,
  };

  function serve(socket) {
    let unread = Buffer.alloc(0);
    socket.on("error", () => {});
    socket.on("data", async (bytes) => {
      unread = Buffer.concat([unread, bytes]);
      if (unread.length < 4 || unread.length < 4 + unread.readInt32BE()) return;
      const request = new ReplyReader(unread.subarray(4));
      unread = Buffer.alloc(0);
      const key = request.int16();
      request.int16();
      const id = request.int32();
      request.string();
      const needsLogin = broker.onLogin && key <= 3 && !loggedIn.has(socket);
      if (needsLogin) return socket.end();
      socket.write(sized(int32(id), ...(await handlers[key](request, socket))));
    });
  }
  const server = await listen(
    tlsOptions ? tls.createServer(tlsOptions, serve) : net.createServer(serve),
  );
  const identity = { clusterId: STAND_IN_CLUSTER, advertisedPort: server.port };
  const broker = { ...server, ...identity, topics, fetches: 0, held: undefined };
  return broker;
}
