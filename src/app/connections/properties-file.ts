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
