import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { recordRoutes } from "../support/consume";
import { batch } from "../support/record-batches";
import { startSidecar } from "../support/sidecar";
import { STAND_IN_CLUSTER, standInBroker } from "../support/stand-in-broker";
import { jsonApi } from "../support/stand-ins";
import { becomes } from "../support/wait";

const LIBRARY_FILE = /sidecar-(avro|protobuf|gzip|snappy|lz4|zstd)-/;

describe("The code that reads records", () => {
  it("is loaded by the first read, and each library by the first record that needs it", async () => {
    const broker = await standInBroker({
      plain: [[batch(0, ["text"])]],
      gzip: [[batch(0, ["text"], { codec: 1, compress: gzipSync })]],
      avro: [[batch(0, [Buffer.of(0, 0, 0, 0, 1, 2)])]],
    });
    const registry = await jsonApi({
      "/subjects": [],
      "/schemas/types": [],
      "/schemas/ids/1": { schema: '"int"' },
    });
    // With this variable, Node logs each file that it loads.
    const sidecar = await startSidecar({ SIGNALBOX_CHANNEL: "preview", NODE_DEBUG: "module" });
    const loadedFiles = () =>
      Array.from(sidecar.output.stderr.matchAll(/ load (".+?") for module/g), ([, path]) =>
        JSON.parse(path),
      );
    const hasLoaded = (text) =>
      loadedFiles().some((path) => readFileSync(path, "utf8").includes(text));
    const loadedLibraries = () =>
      loadedFiles().flatMap((path) => LIBRARY_FILE.exec(path)?.[1] ?? []);

    await sidecar.add({
      id: "c",
      kafka_cluster: { bootstrap_servers: broker.address, ssl: false },
      schema_registry: { uri: registry.url },
    });
    await sidecar.get("/connections/c/topics");
    await becomes(() => hasLoaded("This is not a Kafka broker."), true);
    assert.equal(hasLoaded("max_poll_records"), false);

    const { readAll } = recordRoutes(sidecar, "c", STAND_IN_CLUSTER);
    await readAll("plain");
    await becomes(() => hasLoaded("max_poll_records"), true);
    assert.deepEqual(loadedLibraries(), []);
    await readAll("gzip");
    await becomes(loadedLibraries, ["gzip"]);
    await readAll("avro");
    await becomes(loadedLibraries, ["gzip", "avro"]);
  });
});
