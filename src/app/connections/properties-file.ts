import type { ClientConfig } from "../../protocol/connection-status";

/** As a Java `.properties` file, where a backslash escapes and only ASCII is safe. */
export function toPropertiesFile({ kafka, schema_registry }: ClientConfig): string {
  const escape = (value: string) =>
    value
      .replaceAll("\\", "\\\\")
      .replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return Object.entries({ ...kafka, ...schema_registry })
    .map(([key, value]) => `${key}=${escape(value)}\n`)
    .join("");
}

/** UTF-8, unless a byte-order mark says otherwise. A code page is not guessed at. */
export function fromPropertiesFile(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (first === 0xfe && second === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  return new TextDecoder().decode(bytes);
}
