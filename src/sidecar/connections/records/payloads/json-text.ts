import { isRecord, parseJson } from "../../../../core/json";

/** JSON that is already written. Parsing it again would round its 64-bit numbers. */
export class JsonText {
  constructor(readonly text: string) {}
}

/** The pattern spares plain text a failed parse, and refuses a byte-order mark, which JSON cannot hold. */
export function isJson(text: string): boolean {
  return /^[ \t\r\n]*(?:[[{"\d-]|true|false|null)/.test(text) && parseJson(text) !== undefined;
}

/** As `JSON.stringify`, but it also writes a `bigint`, a `JsonText` and a `Map` with text keys. */
export function toJson(value: unknown): string {
  if (typeof value === "bigint") return value.toString();
  if (value instanceof JsonText) return value.text;
  if (Array.isArray(value)) return `[${value.map(toJson).join()}]`;
  if (!isRecord(value)) return JSON.stringify(value);
  const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  const members = entries
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => `${JSON.stringify(key)}:${toJson(member)}`);
  return `{${members.join()}}`;
}

/** JSON has no NaN and no infinity, so Avro and Protobuf both give those as text. */
export function doubleToJson(value: number): number | string {
  return Number.isFinite(value) ? value : String(value);
}

/** The shortest number that means the same 32-bit float: 0.1, and not 0.10000000149011612. */
export function floatToJson(value: number): number | string {
  for (let digits = 1; digits <= 9 && Number.isFinite(value); digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return doubleToJson(value);
}
