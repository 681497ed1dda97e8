import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import lz4 from "lz4js";
import snappy from "snappyjs";
import { crc32c } from "../../src/sidecar/connections/records/log/checksums";
import { share } from "../support/cleanup";
import { nextOffsets, recordRoutes, recordsIn } from "../support/consume";
import { flagService } from "../support/flag-service";
import {
  batch,
  legacyGzip,
  legacyMessage,
  marker,
  numbered,
  TIME,
} from "../support/record-batches";
import { startSidecar } from "../support/sidecar";
import { STAND_IN_CLUSTER, standInBroker } from "../support/stand-in-broker";
import { becomes } from "../support/wait";

const MIB = 2 ** 20;
const valuesOf = (records) => records.map(({ value }) => value);
const countsIn = (page) => page.partition_data_list.map(({ records }) => records.length);
const offsetsIn = (page) => nextOffsets(page).map(({ offset }) => offset);

/** A Zstandard frame that asks for a window of 1 GiB. Its blocks are stored, or runs of one byte. */
function zstdFrame(bytes) {
  const blocks = [];
  for (let at = 0; at < bytes.length; at += 128 * 1024) {
    const block = bytes.subarray(at, at + 128 * 1024);
    const isRun = block.equals(Buffer.alloc(block.length, block[0]));
    const isLast = at + block.length === bytes.length;
    const head = Buffer.alloc(3);
    head.writeUIntLE(block.length * 8 + (isRun ? 2 : 0) + (isLast ? 1 : 0), 0, 3);
    blocks.push(head, isRun ? block.subarray(0, 1) : block);
  }
  return Buffer.concat([Buffer.from("28b52ffd00a0", "hex"), ...blocks]);
}

const codecs = {
  gzip: { codec: 1, compress: gzipSync },
  snappy: { codec: 2, compress: snappy.compress },
  lz4: { codec: 3, compress: (bytes) => Buffer.from(lz4.compress(bytes)) },
  zstd: { codec: 4, compress: zstdFrame },
};

function corrupted({ bytes, ...rest }) {
  return { ...rest, bytes: Buffer.concat([bytes.subarray(0, -2), Buffer.from("!\0")]) };
}

describe("A topic's records", () => {
  let sidecar, broker, routes;
  share(async () => {
    broker = await standInBroker({});
    sidecar = await startSidecar({ SIGNALBOX_CHANNEL: "preview" });
    await sidecar.add({
      id: "c",
      kafka_cluster: { bootstrap_servers: broker.address, ssl: false },
    });
    routes = recordRoutes(sidecar, "c", STAND_IN_CLUSTER);
  });
  const give = (...partitions) => (broker.topics.t = partitions);
  const fromStart = (limits) => routes.page("t", { from_beginning: true, ...limits });

  it("have the API's shape, with tombstones, null headers and bytes that are not text", async () => {
    const headers = [
      ["trace", "é"],
      ["none", null],
      ["trace", Buffer.of(255)],
    ];
    give([batch(5, [{ key: "k", headers }])]);
    assert.deepEqual(await fromStart(), {
      cluster_id: STAND_IN_CLUSTER,
      topic_name: "t",
      partition_data_list: [
        {
          partition_id: 0,
          next_offset: 6,
          records: [
            {
              partition_id: 0,
              offset: 5,
              timestamp: Number(TIME) + 5,
              timestamp_type: "CREATE_TIME",
              headers: [
                { key: "trace", value: "é" },
                { key: "none", value: null },
                { key: "trace", value: { __raw__: "/w==" } },
              ],
              key: "k",
              metadata: { key_metadata: { data_format: "UTF8_STRING" } },
              exceeded_fields: { key: false, value: false },
            },
          ],
        },
      ],
    });
  });

  it("start at the beginning, a time or offsets, in that order, and else at the end", async () => {
    give(numbered(50).slice(1), numbered(20));
    const timestamp = Number(TIME) + 30;
    const offsets = [{ partition_id: 0, offset: 45 }];
    for (const [request, counts, next] of [
      [{}, [0, 0], [50, 20]],
      [{ from_beginning: false }, [0, 0], [50, 20]],
      [{ from_beginning: null, timestamp: null, offsets: null }, [0, 0], [50, 20]],
      [{ timestamp }, [20, 0], [50, 20]],
      [{ offsets }, [5], [50]],
      [{ offsets, timestamp }, [20], [50]],
      [{ offsets, timestamp, from_beginning: true }, [40], [50]],
      [{ offsets: [{ partition_id: 0, offset: 0 }] }, [40], [50]],
      ['{"offsets": [{"partition_id": 1, "offset": 9223372036854775807}]}', [0], [20]],
    ]) {
      const page = await routes.page("t", request);
      assert.deepEqual([countsIn(page), offsetsIn(page)], [counts, next], JSON.stringify(request));
    }
  });

  it("are shared among the partitions, even by pages that are smaller than their number", async () => {
    give(numbered(3000), numbered(3000), numbered(2));
    assert.deepEqual(countsIn(await fromStart({ max_poll_records: 5000 })), [999, 999, 2]);
    give(numbered(30), numbered(30), numbered(30));
    let page = await fromStart({ max_poll_records: 1 });
    for (let asked = 1; asked < 6; asked++) {
      page = await routes.page("t", { offsets: nextOffsets(page), max_poll_records: 1 });
    }
    assert.deepEqual(offsetsIn(page), [2, 2, 2]);
  });

  it("keep to the limits on bytes, and a large one holds nobody up", async () => {
    const large = "x".repeat(3 * MIB);
    give(numbered(100), [batch(0, [{ key: "k", value: large }])]);
    const page = await fromStart({ fetch_max_bytes: 4000, message_max_bytes: 100 });
    assert.ok(JSON.stringify(recordsIn(page)).length < 4100);
    const [{ key, value, exceeded_fields }] = page.partition_data_list[1].records;
    assert.deepEqual([key, value, exceeded_fields], ["k", undefined, { key: false, value: true }]);
    const all = await routes.readAll("t", { fetch_max_bytes: 4000 });
    assert.deepEqual([all.length, all.at(-1).value.length], [101, large.length]);
  });

  it("come once each, across compaction and transactions, at any size of page", async () => {
    const batches = [
      batch(0, ["kept", { value: "compacted", delta: 3 }], { lastDelta: 5 }),
      batch(6, ["aborted"], { producer: 7 }),
      batch(7, ["committed"], { producer: 8 }),
      batch(8, ["aborted too"], { producer: 7 }),
      marker(9, 8, "commit"),
      marker(10, 7, "abort"),
      batch(11, ["second try"], { producer: 7 }),
      marker(12, 7, "commit"),
      batch(20, [], { lastDelta: 4 }),
    ];
    give({ batches, aborted: [{ producer: 7, first: 6, last: 10 }] });
    for (const max_poll_records of [1, 2, 2000]) {
      const records = await routes.readAll("t", { max_poll_records });
      assert.deepEqual(valuesOf(records), ["kept", "compacted", "committed", "second try"]);
    }
    assert.deepEqual(offsetsIn(await fromStart()), [25]);
  });

  it("keep every digit of an offset and a timestamp", async () => {
    give([batch(9007199254740993n, ["a", "b", "c"], { time: 1700000000000000001n })]);
    const request = '{"offsets": [{"partition_id": 0, "offset": 9007199254740995}]}';
    const [{ offset, timestamp, value }] = recordsIn(await routes.page("t", request));
    assert.deepEqual([offset, timestamp, value], ["9007199254740995", "1700000000000000003", "c"]);
  });

  it("are read from a log that Kafka 0.9 or 0.10 wrote", async () => {
    give([legacyMessage(0, 0, "a"), legacyMessage(1, 1, "b"), legacyGzip(3, ["c", "d"])]);
    const records = await routes.readAll("t", { max_poll_records: 3 });
    assert.deepEqual(
      records.map((one) => `${one.offset} ${one.value} ${one.timestamp_type}`),
      ["0 a NO_TIMESTAMP_TYPE", "1 b CREATE_TIME", "2 c CREATE_TIME", "3 d CREATE_TIME"],
    );
  });

  for (const [name, codec] of Object.entries(codecs)) {
    it(`are read in ${name}, up to a batch that expands past the limit`, async () => {
      give([batch(0, ["a", "b"], codec), batch(2, [Buffer.alloc(33 * MIB)], codec)]);
      const page = await fromStart();
      assert.deepEqual(valuesOf(recordsIn(page)), ["a", "b"]);
      const { status, detail } = await routes.consume("t", { offsets: nextOffsets(page) });
      const cause = "The batch that ends at offset 2 expands past the limit of 32 MiB.";
      assert.deepEqual([status, detail], [502, `Partition 0: ${cause}`]);
    });
  }

  it("stop at a corrupt batch, while the other partitions and the later batches can be read", async () => {
    assert.equal(crc32c(Buffer.from("123456789")) >>> 0, 0xe3069283);
    const [first, second, third] = numbered(30);
    give([first, corrupted(second), third], numbered(5));
    const cause = "The batch that ends at offset 19 is corrupt: its CRC does not match.";
    const page = await fromStart();
    assert.deepEqual([offsetsIn(page), page.partition_data_list[0].error], [[10, 5], cause]);
    const again = await routes.consume("t", { offsets: nextOffsets(page) });
    assert.deepEqual([again.status, again.detail], [502, `Partition 0: ${cause}`]);
    const past = await routes.page("t", { offsets: [{ partition_id: 0, offset: 20 }] });
    assert.deepEqual(countsIn(past), [10]);
    const { records, warnings } = (await routes.latest("t")).body;
    assert.deepEqual([records.length, warnings], [25, [`Partition 0: ${cause}`]]);
  });

  it("are an error if a batch is cut off, or is not what its codec writes", async () => {
    const [whole] = numbered(1);
    const garbled = Object.values(codecs).map(({ codec }) =>
      batch(0, ["not compressed"], { codec }),
    );
    for (const broken of [{ ...whole, bytes: whole.bytes.subarray(0, 30) }, ...garbled]) {
      give([broken]);
      const { status, detail } = await routes.consume("t", { from_beginning: true });
      assert.equal(status, 502);
      assert.match(detail, /^Partition 0: The batch that .* offset 0 is corrupt/);
    }
  });

  it("are read across a change of leader, and beside a partition that has none", async () => {
    give({ batches: numbered(5), errors: [6] }, { batches: numbered(5), leader: -1 });
    const page = await fromStart();
    assert.deepEqual(offsetsIn(page), [5, 0]);
    assert.deepEqual(
      page.partition_data_list.map(({ error }) => error),
      [undefined, "It has no leader."],
    );
    assert.equal((await routes.consume("t", {})).detail, "Partition 1: It has no leader.");
  });

  it("are refused by name: a denied topic, an absent one, and a bad request", async () => {
    give({ batches: numbered(5), errors: [29, 29] });
    const twice = [0, 0].map((partition_id) => ({ partition_id, offset: 0 }));
    for (const [topic, request, status, detail] of [
      ["t", { from_beginning: true }, 403, /not allowed to read the topic/],
      ["t", {}, 403, /not allowed to read the topic/],
      ["hidden", {}, 403, /not allowed to describe the topic/],
      ["absent", {}, 404, /no topic "absent"/],
      ["t", [], 400, /must be an object/],
      [
        "t",
        { max_poll_records: 0, timestamp: "now" },
        400,
        /^timestamp must.* max_poll_records must/,
      ],
      ["t", { offsets: twice }, 400, /each partition once/],
      ["t", { offsets: [{ partition_id: 4, offset: 0 }] }, 400, /no such partition/],
    ]) {
      const answer = await routes.consume(topic, request);
      assert.equal(answer.status, status, answer.detail);
      assert.match(answer.detail, detail);
    }
    assert.equal((await recordRoutes(sidecar, "c", "other").consume("t", {})).status, 404);
    assert.equal((await recordRoutes(sidecar, "", STAND_IN_CLUSTER).consume("t", {})).status, 400);
    assert.equal((await sidecar.status("c")).kafka_cluster.state, "SUCCESS");
    await becomes(() => broker.sockets.size, 0);
  });

  it("need the feature recordViewer, and no other", async () => {
    give(numbered(1));
    const statuses = async (user) => {
      await sidecar.ok("PUT", "/features/overrides", { user });
      return [(await routes.consume("t", {})).status, (await routes.latest("t")).status];
    };
    assert.deepEqual(await statuses({ recordViewer: false }), [403, 403]);
    assert.deepEqual(await statuses({ topicBrowser: false }), [200, 200]);
  });

  it("can be blocked by the publisher, whatever the user has chosen", async () => {
    const flags = await flagService({ "ide.features.blocked": ["recordViewer"] });
    const blocked = await startSidecar({ ...flags.env, SIGNALBOX_CHANNEL: "preview" });
    await blocked.refresh();
    await blocked.ok("PUT", "/features/overrides", { user: { recordViewer: true } });
    const { status, body } = await recordRoutes(blocked, "c", STAND_IN_CLUSTER).consume("t", {});
    assert.deepEqual([status, body.code], [403, "feature_disabled"]);
  });

  describe("at their latest", () => {
    const OUT_OF_ROOM = "Older records were left out, to stay within 8 MiB.";
    const latest = async () => valuesOf((await routes.latest("t")).body.records);

    it("are the hundred newest, whichever partitions they are in", async () => {
      give(numbered(500, "busy"), numbered(20, "quiet"), [
        batch(0, ["new"], { time: TIME + 999n }),
      ]);
      const busy = Array.from({ length: 99 }, (_, back) => `busy${499 - back}`);
      assert.deepEqual(await latest(), ["new", ...busy]);
      assert.deepEqual((await routes.latest("t")).body.warnings, []);
    });

    it("are found behind a long aborted transaction, and an empty topic has none", async () => {
      const aborted = batch(2, Array(5000).fill("no"), { producer: 7 });
      give({
        batches: [...numbered(2), aborted, marker(5002, 7, "abort")],
        aborted: [{ producer: 7, first: 2, last: 5002 }],
      });
      assert.deepEqual(await latest(), ["v1", "v0"]);
      give({ batches: [], start: 1000n }, []);
      assert.deepEqual(await latest(), []);
    });

    it("are fewer if they are large, with a warning", async () => {
      const large = [1, 2, 3, 4].map((offset) => batch(offset, [`v${offset}`.padEnd(3 * MIB)]));
      give([batch(0, ["small"]), ...large]);
      const { records, warnings } = (await routes.latest("t")).body;
      assert.deepEqual(
        records.map(({ value }) => value.trim()),
        ["v4", "v3"],
      );
      assert.deepEqual(warnings, [OUT_OF_ROOM]);
    });

    it("are fewer if their JSON is large, though they are not", async () => {
      // JSON writes each of these bytes as six characters.
      give([batch(0, Array(4).fill("\u0001".repeat(MIB / 2)))]);
      const { records, warnings } = (await routes.latest("t")).body;
      assert.deepEqual(
        records.map(({ offset }) => offset),
        [3, 2],
      );
      assert.deepEqual(warnings, [OUT_OF_ROOM]);
    });
  });
});
