// Proto3's JSON mapping. The library's own `toObject` lacks the well-known types' forms.
import { Enum, type Field, MapField, type Message, Type, util } from "protobufjs";
import { doubleToJson, floatToJson } from "./json-text";

type Fields = Map<string, unknown>;

const LONG_TYPE = /64$/;
const WRAPPER = /^\.google\.protobuf\.(Double|Float|U?Int32|U?Int64|Bool|String|Bytes)Value$/;

/** The well-known types that have a form of their own, made from their fields' JSON. */
const wellKnownForms = new Map<string, (fields: Fields, type: Type) => unknown>([
  [".google.protobuf.Timestamp", timestampToJson],
  [".google.protobuf.Duration", durationToJson],
  [".google.protobuf.FieldMask", fieldMaskToJson],
  [".google.protobuf.Any", anyToJson],
  [".google.protobuf.Struct", (fields) => fields.get("fields") ?? {}],
  [".google.protobuf.ListValue", (fields) => fields.get("values") ?? []],
  [".google.protobuf.Value", (fields) => [...fields.values()][0] ?? null],
]);

export function messageToJson(type: Type, message: Message): unknown {
  const values = message as unknown as Record<string, unknown>;
  const [first, second] = type.fieldsArray;
  if (first && WRAPPER.test(type.fullName)) return valueToJson(first, values[first.name]);
  if (first && second && isMapEntry(type)) {
    return [String(valueToJson(first, values.key)), valueToJson(second, values.value)];
  }

  const fields: Fields = new Map();
  for (const field of type.fieldsArray) {
    if (!Object.hasOwn(values, field.name) || isUnset(field, values[field.name])) continue;
    fields.set(field.name, fieldToJson(field, values[field.name]));
  }
  const toForm = wellKnownForms.get(type.fullName);
  return toForm ? toForm(fields, type) : fields;
}

/** Java's serializer registers a map as a repeated message with this option. */
function isMapEntry(type: Field["resolvedType"]): boolean {
  return type?.getOption("map_entry") === true;
}

function isUnset(field: Field, value: unknown): boolean {
  if (field.repeated || field.map) return Object.keys(value as object).length === 0;
  if (field.hasPresence || field.resolvedType instanceof Type) return false;
  return Buffer.isBuffer(value) ? value.length === 0 : String(value) === String(field.typeDefault);
}

function fieldToJson(field: Field, value: unknown): unknown {
  if (field instanceof MapField) {
    const entries = Object.entries(value as object);
    return new Map(entries.map(([key, one]) => [keyToJson(field, key), valueToJson(field, one)]));
  }
  if (!Array.isArray(value) || !field.repeated) return valueToJson(field, value);
  const items = value.map((one) => valueToJson(field, one));
  return isMapEntry(field.resolvedType) ? new Map(items as [string, unknown][]) : items;
}

/** The library keeps a 64-bit key as its eight bytes. */
function keyToJson({ keyType }: MapField, key: string): string {
  if (!LONG_TYPE.test(keyType) || key.length !== 8) return key;
  const bytes = Buffer.from(key, "latin1");
  const isUnsigned = keyType === "uint64" || keyType === "fixed64";
  return String(isUnsigned ? bytes.readBigUInt64LE() : bytes.readBigInt64LE());
}

function valueToJson({ type, resolvedType }: Field, value: unknown): unknown {
  if (resolvedType instanceof Type) {
    return messageToJson(resolvedType, (value as Message | null) ?? resolvedType.create());
  }
  if (resolvedType instanceof Enum) {
    if (resolvedType.fullName === ".google.protobuf.NullValue") return null;
    return resolvedType.valuesById[Number(value)] ?? Number(value);
  }
  if (type === "bytes") return Buffer.from(value as Uint8Array).toString("base64");
  if (type === "float") return floatToJson(Number(value));
  if (type === "double") return doubleToJson(Number(value));
  return LONG_TYPE.test(type) ? String(value) : value;
}

function timestampToJson(fields: Fields): string {
  const date = new Date(Number(fields.get("seconds") ?? 0) * 1000);
  return date.toISOString().replace(".000", fraction(Number(fields.get("nanos") ?? 0)));
}

function durationToJson(fields: Fields): string {
  const seconds = Number(fields.get("seconds") ?? 0);
  const nanos = Number(fields.get("nanos") ?? 0);
  const sign = seconds < 0 || nanos < 0 ? "-" : "";
  return `${sign}${Math.abs(seconds)}${fraction(Math.abs(nanos))}s`;
}

/** The fraction of a second, in 0, 3, 6 or 9 digits. */
function fraction(nanos: number): string {
  if (nanos === 0) return "";
  const digits = String(nanos).padStart(9, "0");
  return `.${digits.replace(/(000)+$/, "")}`;
}

function fieldMaskToJson(fields: Fields): string {
  const paths = (fields.get("paths") ?? []) as string[];
  return paths.map((path) => util.camelCase(path)).join();
}

/** A message of a type that the schema does not have stays in base64. */
function anyToJson(fields: Fields, { root }: Type): unknown {
  const url = fields.get("type_url") as string | undefined;
  if (!url) return fields;
  const value = (fields.get("value") ?? "") as string;
  const type = root.lookup(`.${url.slice(url.lastIndexOf("/") + 1)}`);
  if (!(type instanceof Type)) return { "@type": url, value };
  const json = messageToJson(type, type.decode(Buffer.from(value, "base64")));
  const hasFields = json instanceof Map && !wellKnownForms.has(type.fullName);
  return hasFields ? new Map([["@type", url], ...(json as Fields)]) : { "@type": url, value: json };
}
