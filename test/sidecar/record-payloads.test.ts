import assert from "node:assert/strict";
import protobuf from "protobufjs";
import { int32 } from "../../src/sidecar/connections/kafka/bytes";
import { share } from "../support/cleanup";
import { recordRoutes, recordsIn } from "../support/consume";
import { batch, varint } from "../support/record-batches";
import { httpServer, reply } from "../support/servers";
import { startSidecar } from "../support/sidecar";
import { STAND_IN_CLUSTER, standInBroker } from "../support/stand-in-broker";

const LONG = "9223372036854775807";
const GUID = "00112233-4455-6677-8899-aabbccddeeff";

const bytesOf = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const framed = (id, ...parts) => bytesOf([0], int32(id), ...parts);
const avroText = (text) => bytesOf(varint(text.length), text);
const avro = (schema, more) => ({ schema: JSON.stringify(schema), ...more });
const avroRecord = (name, fields) => ({
  type: "record",
  name,
  fields: Object.entries(fields).map(([field, type]) => ({ name: field, type })),
});
const proto = (text, more) => ({
  schemaType: "PROTOBUF",
  schema: `syntax = "proto3"; package shop; ${text}`,
  ...more,
});

describe("A record's key and value", () => {
  let broker, registry, routes, schemas;
  share(async () => {
    broker = await standInBroker({});
    registry = await httpServer(({ url }, response) => {
      const found = { "/subjects": [], "/schemas/types": [], ...schemas }[url];
      reply(response, typeof found === "number" ? found : found ? 200 : 404, found ?? {});
    });
    const sidecar = await startSidecar({ SIGNALBOX_CHANNEL: "preview" });
    await sidecar.add({
      id: "c",
      kafka_cluster: { bootstrap_servers: broker.address, ssl: false },
      schema_registry: { uri: registry.url },
    });
    routes = recordRoutes(sidecar, "c", STAND_IN_CLUSTER);
  });

  async function read(...records) {
    broker.topics.t = [[batch(0, records)]];
    return recordsIn(await routes.page("t", { from_beginning: true }));
  }
  const valueOf = async (record) => {
    const [{ value, value_decoding_error }] = await read(record);
    assert.equal(value_decoding_error, undefined);
    return value;
  };
  const lookUps = () => registry.requests.filter(({ url }) => url.includes("/ids/")).length;

  it("with no schema are JSON, text or bytes", async () => {
    const texts = ["", "007", "{broken", "\ufeff{}", '1,"offset":9', "[x](command:y) $(zap)"];
    const records = await read(`{"n": ${LONG}}`, "null", Buffer.of(0xc3, 0x28), ...texts);
    assert.deepEqual(
      records.map(({ value, metadata }) => [value, metadata.value_metadata.data_format]),
      [
        [{ n: LONG }, "JSON"],
        [null, "JSON"],
        [{ __raw__: "wyg=" }, "RAW_BYTES"],
        ...texts.map((text) => [text, "UTF8_STRING"]),
      ],
    );
  });

  it("in Avro are given in its JSON encoding, with references from the schema's context", async () => {
    const order = avroRecord("shop.Order", {
      id: { type: "long", logicalType: "timestamp-nanos" },
      note: ["null", "string"],
      buyer: ["null", "shop.Buyer"],
      ratio: "float",
      blob: "bytes",
      tags: { type: "map", values: { type: "array", items: "int" } },
      state: { type: "enum", name: "State", symbols: ["NEW", "PAID"] },
    });
    order.fields[1].default = "not the first branch";
    schemas = {
      "/schemas/ids/1?subject=t-value": avro(order, {
        subject: ":.eu:t-value",
        references: [{ name: "shop.Buyer", subject: "buyer", version: 2 }],
      }),
      "/subjects/%3A.eu%3Abuyer/versions/2": avro(avroRecord("shop.Buyer", { name: "string" })),
      "/schemas/ids/1?subject=t-key": avro("bytes"),
    };
    const value = framed(
      1,
      varint(LONG),
      varint(0),
      bytesOf(varint(1), avroText("Ada")),
      Buffer.from(Float32Array.of(0.1).buffer),
      bytesOf(varint(2), [0, 255]),
      bytesOf(varint(1), avroText("__proto__"), varint(-1), varint(1), varint(7), [0, 0]),
      varint(1),
    );
    const before = lookUps();
    const [record] = await read({ key: framed(1, "k"), value }, value, value);
    assert.deepEqual(record.value, {
      id: LONG,
      note: null,
      buyer: { "shop.Buyer": { name: "Ada" } },
      ratio: 0.1,
      blob: "\0ÿ",
      tags: { ["__proto__"]: [7] },
      state: "PAID",
    });
    assert.deepEqual(record.metadata.value_metadata, { schema_id: 1, data_format: "AVRO" });
    assert.deepEqual([record.key, lookUps() - before], ["k", 2]);
  });

  it("in Protobuf are given as proto3 JSON, with the file's field names", async () => {
    const imports = ["timestamp", "duration", "wrappers", "struct", "any", "field_mask"];
    const buyer = proto("message Buyer { string full_name = 1; }");
    const order = proto(
      `${imports.map((name) => `import "google/protobuf/${name}.proto";`).join(" ")}
      import "buyer.proto"; import "google/protobuf/descriptor.proto";
      extend google.protobuf.FieldOptions { bool private = 50000; }
      message First {}
      enum State { NEW = 0; PAID = 1; }
      message Outer { message Order {
        uint64 order_id = 1 [(private) = true]; State state = 2; Buyer buyer = 3; bytes blob = 4;
        map<sint64, float> by_id = 5; int32 zero = 6; optional int32 set_zero = 7;
        repeated string none = 8; google.protobuf.Timestamp at = 9; google.protobuf.Duration wait = 10;
        google.protobuf.Int64Value wrapped = 11; google.protobuf.Struct extra = 12;
        google.protobuf.Any any = 13; google.protobuf.FieldMask mask = 14;
      } }`,
      { references: [{ name: "buyer.proto", subject: "buyer", version: 1 }] },
    );
    schemas = { "/schemas/ids/2": order, "/subjects/buyer/versions/1": buyer };
    const root = new protobuf.Root();
    root.loadSync(
      [...imports, "descriptor"].map((name) =>
        name === "descriptor"
          ? require.resolve("protobufjs/google/protobuf/descriptor.proto")
          : `google/protobuf/${name}.proto`,
      ),
    );
    for (const { schema } of [buyer, order]) protobuf.parse(schema, root, { keepCase: true });
    const encode = (name, fields) => {
      const type = root.resolveAll().lookupType(name);
      return type.encode(type.fromObject(fields)).finish();
    };
    const same = {
      order_id: "18446744073709551615",
      state: "PAID",
      buyer: { full_name: "Ada" },
      blob: "AP8=",
      by_id: { [`-${LONG}`]: 0.1 },
      set_zero: 0,
    };
    const payload = encode("Order", {
      ...same,
      zero: 0,
      at: { seconds: 1, nanos: 5_000_000 },
      wait: { nanos: -1000 },
      wrapped: {},
      extra: {
        fields: { list: { listValue: { values: [{ nullValue: 0 }, { numberValue: 0 }] } } },
      },
      any: { type_url: "types/shop.Buyer", value: encode("Buyer", same.buyer) },
      mask: { paths: ["order_id", "state"] },
    });
    assert.deepEqual(await valueOf(framed(2, ...[2, 1, 0].map(varint), payload)), {
      ...same,
      at: "1970-01-01T00:00:01.005Z",
      wait: "-0.000001s",
      wrapped: "0",
      extra: { list: [null, 0] },
      any: { "@type": "types/shop.Buyer", full_name: "Ada" },
      mask: "orderId,state",
    });
  });

  it("in Protobuf may use a registry's built-in types, and Java's form of a map", async () => {
    schemas = {
      "/schemas/ids/3": proto(`import "google/type/date.proto";
        message Day {
          google.type.Date date = 1; repeated CountsEntry counts = 2;
          message CountsEntry { option map_entry = true; string key = 1; int32 value = 2; }
        }`),
    };
    const payload = Buffer.from("00" + "0a02100c" + "12050a01611002", "hex");
    assert.deepEqual(await valueOf(framed(3, payload)), { date: { month: 12 }, counts: { a: 2 } });
  });

  it("may name their schema in a header, which comes before the payload's own start", async () => {
    schemas = {
      [`/schemas/guids/${GUID}`]: proto("message A {} message B { int32 n = 1; }"),
      "/schemas/ids/4": { schemaType: "JSON", schema: "{}" },
    };
    const named = bytesOf([1], Buffer.from(GUID.replaceAll("-", ""), "hex"), varint(1), varint(1));
    const [{ key, value, metadata }] = await read({
      key: framed(4, `[${LONG}]`),
      value: Buffer.of(8, 5),
      headers: [["__value_schema_id", named]],
    });
    assert.deepEqual([key, value], [[LONG], { n: 5 }]);
    assert.deepEqual(metadata, {
      key_metadata: { schema_id: 4, data_format: "JSONSCHEMA" },
      value_metadata: { schema_guid: GUID, data_format: "PROTOBUF" },
    });
  });

  it("that cannot be decoded are given as they are, with the error, and fail nothing else", async () => {
    schemas = {
      "/schemas/ids/5": avro({ type: "array", items: "null" }),
      "/schemas/ids/6": avro("string"),
      "/schemas/ids/7": proto("message A { string text = 1; }"),
      "/schemas/ids/8": { schemaType: "JSON", schema: "{}" },
      "/schemas/ids/9": avro("Missing"),
    };
    const cases = [
      [framed(5, varint(2n ** 40n)), /^Schema 5: .* over 1,000,000 items/],
      [framed(6, varint(50), "short"), /ends before its schema does/],
      [framed(7, varint(1), varint(3)), /a message that the schema does not have/],
      [framed(7, [0, 10, 50, 97]), /out of range/],
      [framed(8, "{"), /not JSON/],
      [framed(9), /undefined type name: Missing/],
      [framed(10), /^Schema 10: The registry does not know it\.$/],
    ];
    const records = await read(...cases.map(([payload]) => payload), framed(6, avroText("fine")));
    for (const [index, [payload, error]] of cases.entries()) {
      const { value, value_decoding_error } = records[index];
      assert.match(value_decoding_error, error);
      assert.deepEqual(
        value.__raw__ ? Buffer.from(value.__raw__, "base64") : bytesOf(value),
        payload,
      );
    }
    assert.equal(records.at(-1).value, "fine");
  });

  it("cost a registry that refuses the login one request, however many schemas they name", async () => {
    schemas = { "/schemas/ids/1?subject=t-value": 401 };
    const before = lookUps();
    const records = await read(framed(1), framed(2), framed(3));
    assert.match(records[2].value_decoding_error, /^Schema 3: The registry failed: .*HTTP 401/);
    assert.equal(lookUps() - before, 1);
  });
});
