import type { ConnectionSpec } from "../connection-spec";
import { type Parsed, problemAt } from "../problems";
import { Draft } from "./draft";
import { Properties, type Setting } from "./properties";
import { importRegistry } from "./registry";
import { importSasl, type Login } from "./sasl";
import { importTls, type Reading } from "./tls";

const PROTOCOL_PREFIX = /\b(?:SASL_)?(?:SSL|PLAINTEXT)(?=:\/\/)/i;

export interface Imported {
  spec: ConnectionSpec;
  /** Keys that played no part. A line that has no key is given by its number. */
  ignored: string[];
}

interface Options {
  /** By default, the first host's. */
  name?: string;
  locate?: Reading["locate"];
}

/** Reads a Java or librdkafka client's properties. A problem names a key, and never a value. */
export function importProperties(text: string, options: Options = {}): Parsed<Imported> {
  const refusal = (cause: string) => ({
    ok: false as const,
    problems: [problemAt("properties", cause)],
  });
  if (text.includes("\0")) return refusal("are not plain text. Save the file as UTF-8");
  const [properties, draft] = [new Properties(text), new Draft()];
  const servers = properties.get("bootstrap.servers", "metadata.broker.list");
  const url = properties.get("schema.registry.url");
  if (!servers && !url) {
    return refusal("must have a line that sets bootstrap.servers or schema.registry.url");
  }

  const reading = { properties, draft, locate: options.locate ?? ((path: string) => path) };
  const login = servers ? importKafka(reading, servers) : {};
  if (url) importRegistry(reading, url, login);
  // The address is known to hold no password only once it has passed.
  draft.put("name", options.name ?? "Imported");
  const parsed = draft.finish();
  if (!parsed.ok) return parsed;
  const spec = { ...parsed.value, name: options.name ?? firstHost(parsed.value) };
  return { ok: true, value: { spec, ignored: properties.ignored() } };
}

function importKafka(reading: Reading, servers: Setting): Login {
  const { properties, draft } = reading;
  // As for a client, security.protocol counts for more than a prefix.
  draft.set("kafka_cluster.bootstrap_servers", servers, (list) =>
    list.replace(new RegExp(`${PROTOCOL_PREFIX.source}://`, "gi"), ""),
  );
  const stated = properties.get("security.protocol");
  if (stated && !draft.accepts(stated)) return {};
  const protocol = stated?.value ?? PROTOCOL_PREFIX.exec(servers.value)?.[0] ?? "PLAINTEXT";
  const [known, sasl, ssl] = /^(SASL_)?(?:(SSL)|PLAINTEXT)$/i.exec(protocol) ?? [];
  if (!known) {
    draft.refuse("security.protocol", "must be PLAINTEXT, SSL, SASL_PLAINTEXT or SASL_SSL");
  }

  if (ssl) importTls(reading, "kafka_cluster", "");
  else draft.put("kafka_cluster.ssl", false);
  return sasl ? importSasl(properties, draft) : {};
}

function firstHost({ kafka_cluster, schema_registry }: ConnectionSpec): string {
  const address = kafka_cluster?.bootstrap_servers ?? schema_registry?.uri ?? "";
  return (
    /[^\s,/]+/
      .exec(address.replace(/^\w+:\/\//, ""))?.[0]
      .replace(/:\d+$/, "")
      .slice(0, 64) ?? ""
  );
}
