import { type Schema, Type, types } from "avsc";
import type { Decode, SchemaSource } from "./decoder";
import { doubleToJson, floatToJson } from "./json-text";

/** An item can take no bytes at all, so a payload's size does not limit how many it claims. */
const MAX_ITEMS = 1_000_000;

const exactLong = types.LongType.__with({
  fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
  toBuffer: () => {
    throw new Error("Records are only read.");
  },
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === "bigint",
  compare: (a: bigint, b: bigint) => Math.sign(Number(a - b)),
});
const mapKey = Type.forSchema("string");

/** Decodes to Avro's JSON encoding. */
export function avroDecoder({ text, references }: SchemaSource): Decode {
  const options = { registry: {}, wrapUnions: true };
  for (const reference of references) Type.forSchema(withoutDefaults(reference), options);
  const type = Type.forSchema(withoutDefaults(text), options);
  // Confluent's serializer writes a payload of plain bytes with no length before it.
  if (type.typeName === "bytes") return (payload) => payload.toString("latin1");
  return (payload) => new AvroReader(payload).read(type);
}

/** Reading needs no defaults, and the library refuses some that registries accept. */
function withoutDefaults(text: string): Schema {
  return JSON.parse(text, (key, value: unknown) =>
    key === "default" ? undefined : value,
  ) as Schema;
}

/**
 * The library reads each single value. It trusts a collection's count, and so runs out of memory on
 * a payload that was written with another schema. That is why collections are walked here.
 */
class AvroReader {
  #offset = 0;
  #items = 0;

  constructor(private readonly payload: Buffer) {}

  read(type: Type): unknown {
    if (type instanceof types.RecordType) {
      return new Map(type.fields.map((field) => [field.name, this.read(field.type)]));
    }
    if (type instanceof types.ArrayType) return this.#collection(() => this.read(type.itemsType));
    if (type instanceof types.MapType) {
      const valuesType = type.valuesType as Type;
      return new Map(this.#collection(() => [this.#single(mapKey), this.read(valuesType)]));
    }
    if (type instanceof types.WrappedUnionType) {
      const branch = type.types[this.#count()];
      if (!branch) throw new Error("The payload names a branch that its union does not have.");
      return branch.typeName === "null" ? null : new Map([[branch.branchName, this.read(branch)]]);
    }

    const value = this.#single(type.typeName === "long" ? exactLong : type);
    if (Buffer.isBuffer(value)) return value.toString("latin1");
    if (typeof value !== "number") return value;
    return type.typeName === "float" ? floatToJson(value) : doubleToJson(value);
  }

  #collection<Item>(readItem: () => Item): Item[] {
    const items: Item[] = [];
    for (let count = this.#count(); count !== 0; count = this.#count()) {
      // A negative count is followed by the size of its block.
      if (count < 0) this.#count();
      this.#items += Math.abs(count);
      if (this.#items > MAX_ITEMS) throw new Error("The payload claims over 1,000,000 items.");
      for (let left = Math.abs(count); left > 0; left--) items.push(readItem());
    }
    return items;
  }

  #count(): number {
    return Number(this.#single(exactLong));
  }

  #single(type: Type): unknown {
    const decoded = type.decode(this.payload, this.#offset);
    if (decoded.offset < this.#offset) throw new Error("The payload ends before its schema does.");
    this.#offset = decoded.offset;
    return decoded.value;
  }
}
