import { parseJson } from "../../core/json";

export const SCHEMA_SCHEME = "signalbox-schema";

const JSON_TOKEN = /"(?:[^"\\]|\\.)*"|\{\s*\}|\[\s*\]|[{}[\],:]|\s+/g;

/** The editor picks the language by this, and so uses whichever Protobuf extension is installed. */
export function fileEnding(schemaType: string): string {
  return schemaType === "PROTOBUF" ? "proto" : `${schemaType.toLowerCase()}.json`;
}

/** A registry keeps JSON on one line. Not by `JSON.stringify`, which would round a 64-bit default. */
export function readable(schema: string): string {
  if (parseJson(schema) === undefined) return schema;
  let depth = 0;
  const newLine = () => `\n${"  ".repeat(depth)}`;
  const laidOut = schema.replace(JSON_TOKEN, (token) => {
    if (token === "{" || token === "[") depth++;
    if (token === "}" || token === "]") depth--;
    if (/^[{[,]$/.test(token)) return token + newLine();
    if (/^[}\]]$/.test(token)) return newLine() + token;
    return token === ":" ? ": " : token.trim();
  });
  return `${laidOut}\n`;
}
