import { splitListener } from "../addresses";
import type { ConnectionSpec } from "../connection-spec";
import { type Parsed, problemAt } from "../problems";
import { Draft } from "./draft";
import { Properties, type Setting } from "./properties";
import type { ImportContext } from "./context";
import { importRegistry } from "./registry";
import { importSasl, type InheritedLogin } from "./sasl";
import { importTls } from "./tls";

const PROTOCOL_PREFIX = /(?<=^|[\s,])(?:SASL_)?(?:SSL|PLAINTEXT)(?=:\/\/)/i;

export interface Imported {
  spec: ConnectionSpec;
  /** Keys and JAAS options that played no part. A line that has no key is given by its number. */
  ignored: string[];
  /** Sentences about what a reader of the file would not expect of the spec. */
  warnings: string[];
}

interface Options {
  /** By default, the first host's. */
  name?: string;
  locate?: ImportContext["locate"];
}

/** Reads a Java or librdkafka client's properties. A problem names a key, and never a value. */
export function importProperties(text: string, options: Options = {}): Parsed<Imported> {
  const refusal = (cause: string) => ({
    ok: false as const,
    problems: [problemAt("properties", cause)],
  });
  if (text.includes("\0")) return refusal("are not plain text. Save the file as UTF-8");
  const properties = new Properties(text);
  const draft = new Draft();
  const { servers, rivalKey } = properties;
  if (servers && rivalKey) {
    return refusal(`name two clusters, in ${servers.key} and ${rivalKey}. Keep the lines of one`);
  }
  const url = properties.get("schema.registry.url");
  if (!servers && !url) {
    return refusal("must have a line that sets bootstrap.servers or schema.registry.url");
  }

  const context = { properties, draft, locate: options.locate ?? ((path: string) => path) };
  const login = servers ? importKafka(context, servers) : {};
  if (url) importRegistry(context, url, login);
  // The host becomes the name only after validation: until then, the address may hold a password.
  draft.put("name", options.name ?? "Imported");
  const parsed = draft.finish();
  if (!parsed.ok) return parsed;
  const spec = { ...parsed.value, name: options.name ?? firstHost(parsed.value) };
  const ignored = properties.ignored();
  return { ok: true, value: { spec, ignored, warnings: warningsFor(spec, ignored) } };
}

function warningsFor({ kafka_cluster }: ConnectionSpec, ignored: string[]): string[] {
  const warnings: string[] = [];
  const hasIgnored = (pattern: RegExp) => ignored.some((key) => pattern.test(key));
  if (kafka_cluster && !kafka_cluster.credentials && hasIgnored(/(^|[._])sasl[._-]/i)) {
    warnings.push(
      "The file's login was not used, because security.protocol is not SASL_SSL or SASL_PLAINTEXT.",
    );
  }
  if (kafka_cluster?.ssl === false && hasIgnored(/(^|kafka[._])ssl[._-]/i)) {
    warnings.push(
      "The file's TLS settings were not used, because security.protocol is not SSL or SASL_SSL.",
    );
  }
  return warnings;
}

function importKafka(context: ImportContext, servers: Setting): InheritedLogin {
  const { properties, draft } = context;
  // As for a client, security.protocol counts for more than a prefix.
  draft.setLocation("kafka_cluster.bootstrap_servers", servers, (list) =>
    list.replace(/[^\s,]+/g, (entry) => splitListener(entry).address),
  );
  const stated = properties.get("security.protocol");
  if (stated && !draft.accepts(stated)) return {};
  const protocol = stated?.value ?? PROTOCOL_PREFIX.exec(servers.value)?.[0] ?? "PLAINTEXT";
  const [known, sasl, ssl] = /^(SASL_)?(?:(SSL)|PLAINTEXT)$/i.exec(protocol) ?? [];
  if (!known) {
    draft.refuse(
      stated?.key ?? "security.protocol",
      "must be PLAINTEXT, SSL, SASL_PLAINTEXT or SASL_SSL",
    );
  }

  if (ssl) importTls(context, "kafka_cluster", "");
  else draft.put("kafka_cluster.ssl", false);
  return sasl ? importSasl(context) : {};
}

function firstHost({ kafka_cluster, schema_registry }: ConnectionSpec): string {
  const address = kafka_cluster?.bootstrap_servers ?? schema_registry?.uri ?? "";
  const [hostAndPort = ""] = /[^\s,/]+/.exec(address.replace(/^\w+:\/\//, "")) ?? [];
  return hostAndPort.replace(/:\d+$/, "").slice(0, 64);
}
