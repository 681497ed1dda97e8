import { common, type NamespaceBase, parse, Reader, Root, Type } from "protobufjs";
import { ByteReader } from "../log/byte-reader";
import type { Decode, SchemaSource } from "./decoder";
import { messageToJson } from "./protobuf-json";

/** A registry has these files built in, so a schema imports them without a reference. */
const builtIn = new Map([
  [
    "confluent/type/decimal.proto",
    "Decimal { bytes value = 1; uint32 precision = 2; int32 scale = 3; }",
  ],
  ["google/type/date.proto", "Date { int32 year = 1; int32 month = 2; int32 day = 3; }"],
  ["google/type/decimal.proto", "Decimal { string value = 1; }"],
  ["google/type/latlng.proto", "LatLng { double latitude = 1; double longitude = 2; }"],
  [
    "google/type/money.proto",
    "Money { string currency_code = 1; int64 units = 2; int32 nanos = 3; }",
  ],
  [
    "google/type/timeofday.proto",
    "TimeOfDay { int32 hours = 1; int32 minutes = 2; int32 seconds = 3; int32 nanos = 4; }",
  ],
]);

/** Decodes to proto3's JSON, with the field names that the file has. */
export function protobufDecoder({ text, references }: SchemaSource): Decode {
  const root = new Root();
  const add = (source: string) => parse(source, root, { keepCase: true });
  const file = add(text);
  // The indexes count this file's messages alone, so those are noted before any other is added.
  const messages = messagesIn(file.package ? root.define(file.package) : root);

  const files = [file, ...references.map(add)];
  for (const path of new Set(files.flatMap(({ imports }) => imports ?? []))) {
    const wellKnown = common.get(path)?.nested;
    const message = builtIn.get(path);
    const packageName = path.split("/").slice(0, -1).join(".");
    if (wellKnown) {
      root.addJSON(wellKnown);
    } else if (message && !root.lookup(`.${packageName}.${message.replace(/ .*/, "")}`)) {
      add(`syntax = "proto3"; package ${packageName}; message ${message}`);
    }
  }
  // Custom options extend descriptor.proto, which is not loaded, and they do not affect decoding.
  root.deferred = [];
  root.resolveAll();

  return (payload, indexes) => {
    const reader = new ByteReader(indexes ?? payload);
    const type = messageAt(messages, readIndexes(reader));
    // The library's default reader for a Buffer accepts a string that is cut off.
    const fields = new Reader(indexes ? payload : reader.rest());
    return messageToJson(type, type.decode(fields));
  };
}

function messagesIn(namespace: NamespaceBase): Type[] {
  return namespace.nestedArray.filter((nested) => nested instanceof Type);
}

/** The path to the payload's message in its file. No path at all means the first message. */
function readIndexes(reader: ByteReader): number[] {
  const indexes: number[] = [];
  const count = reader.remaining > 0 ? reader.varint() : 0;
  while (indexes.length < count) indexes.push(reader.varint());
  return indexes;
}

function messageAt(messages: Type[], [index = 0, ...deeper]: number[]): Type {
  const message = messages[index];
  if (!message) throw new Error("The payload names a message that the schema does not have.");
  return deeper.length > 0 ? messageAt(messagesIn(message), deeper) : message;
}
