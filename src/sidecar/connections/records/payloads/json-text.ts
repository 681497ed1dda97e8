import { isRecord, parseJson } from "../../../../core/json";

/** JSON that is already written. Parsing it again would round its 64-bit numbers. */
export class RawJson {
  constructor(readonly bytes: Buffer) {}
}

/** The pattern spares plain text a failed parse, and refuses a byte-order mark, which JSON cannot hold. */
export function isJson(text: string): boolean {
  return /^[ \t\r\n]*(?:[[{"\d-]|true|false|null)/.test(text) && parseJson(text) !== undefined;
}

/** As `JSON.stringify`, but it also writes a `bigint`, a `RawJson` and a `Map` with text keys. */
export function toJson(value: unknown): string {
  return piecesOf(value).join("");
}

/** As `toJson`, but what is already written is only copied. */
export function toJsonBytes(value: unknown): Buffer {
  return Buffer.concat(
    piecesOf(value).map((piece) => (typeof piece === "string" ? Buffer.from(piece) : piece)),
  );
}

function piecesOf(root: unknown): (string | Buffer)[] {
  const pieces: (string | Buffer)[] = [];

  function write(value: unknown): void {
    if (value instanceof RawJson) pieces.push(value.bytes);
    else if (typeof value === "bigint") pieces.push(value.toString());
    else if (Array.isArray(value)) writeArray(value);
    else if (value instanceof Map) writeObject([...(value as Map<string, unknown>)]);
    else if (isRecord(value)) writeObject(Object.entries(value));
    else pieces.push(JSON.stringify(value));
  }

  function writeArray(items: unknown[]): void {
    pieces.push("[");
    for (const [index, item] of items.entries()) {
      if (index > 0) pieces.push(",");
      write(item);
    }
    pieces.push("]");
  }

  function writeObject(entries: [string, unknown][]): void {
    const members = entries.filter(([, value]) => value !== undefined);
    pieces.push("{");
    for (const [index, [key, value]] of members.entries()) {
      if (index > 0) pieces.push(",");
      pieces.push(`${JSON.stringify(key)}:`);
      write(value);
    }
    pieces.push("}");
  }

  write(root);
  return pieces;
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
