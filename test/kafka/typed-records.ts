import assert from "node:assert/strict";
import avro from "avsc";
import protobuf from "protobufjs";
import { int32 } from "../../src/sidecar/connections/kafka/bytes";

export const LONG = "9223372036854775807";

/** Gives the five bytes with which a payload names the new schema. */
async function register(registryUri, subject, schema) {
  const response = await fetch(`${registryUri}subjects/${subject}/versions`, {
    method: "POST",
    headers: { "content-type": "application/vnd.schemaregistry.v1+json" },
    body: JSON.stringify(schema),
  });
  assert.equal(response.status, 200, await response.clone().text());
  return Buffer.concat([Buffer.of(0), int32((await response.json()).id)]);
}

async function avroPayload(registryUri) {
  const buyer = { type: "record", name: "Buyer", fields: [{ name: "name", type: "string" }] };
  const order = (buyerType) => ({
    type: "record",
    name: "Order",
    fields: [{ name: "buyer", type: ["null", buyerType] }],
  });
  await register(registryUri, "buyer", { schema: JSON.stringify(buyer) });
  const id = await register(registryUri, "typed-value", {
    schema: JSON.stringify(order("Buyer")),
    references: [{ name: "Buyer", subject: "buyer", version: 1 }],
  });
  return [id, avro.Type.forSchema(order(buyer)).toBuffer({ buyer: { name: "Ada" } })];
}

async function protobufPayload(registryUri) {
  const item = 'syntax = "proto3"; message Item { string item_name = 1; }';
  const order = `syntax = "proto3"; import "item.proto";
    message Other {} message Order { int64 order_id = 1; Item item = 2; }`;
  await register(registryUri, "item", { schemaType: "PROTOBUF", schema: item });
  const id = await register(registryUri, "shop.Order", {
    schemaType: "PROTOBUF",
    schema: order,
    references: [{ name: "item.proto", subject: "item", version: 1 }],
  });

  const root = new protobuf.Root();
  for (const file of [item, order]) protobuf.parse(file, root, { keepCase: true });
  const type = root.resolveAll().lookupType("Order");
  const message = type.fromObject({ order_id: LONG, item: { item_name: "Lamp" } });
  const secondMessageOfFile = Buffer.of(2, 2);
  return [id, secondMessageOfFile, type.encode(message).finish()];
}

async function jsonPayload(registryUri) {
  const schema = { $schema: "http://json-schema.org/draft-07/schema#", type: "object" };
  const id = await register(registryUri, "counts", {
    schemaType: "JSON",
    schema: JSON.stringify(schema),
  });
  return [id, Buffer.from(`{"count": ${LONG}}`)];
}

/** Registers a schema of each kind, and gives a payload of each, and one of an unknown schema. */
export async function typedPayloads(registryUri) {
  const payloads = [
    await avroPayload(registryUri),
    await protobufPayload(registryUri),
    await jsonPayload(registryUri),
    [Buffer.of(0), int32(999)],
  ];
  return payloads.map((parts) => Buffer.concat(parts));
}
