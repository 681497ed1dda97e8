import * as v from "valibot";

export interface Broker {
  host: string;
  port: number;
}

export interface Bootstrap {
  brokers: Broker[];
  /** What a prefix such as `SASL_SSL://` says about TLS, if there is one. */
  tls?: boolean;
}

export const MAX_BOOTSTRAP_LENGTH = 4096;
const MAX_URL_LENGTH = 256;

/** Any other prefix is the name of a listener, which says nothing about TLS. */
const tlsByPrefix = new Map([
  ["PLAINTEXT", false],
  ["SASL_PLAINTEXT", false],
  ["SSL", true],
  ["SASL_SSL", true],
]);

/**
 * Reads a list of brokers as people paste it. A problem gives an address by its position, never by
 * its text: what was pasted may hold a password.
 */
export function parseBootstrap(list: string): Bootstrap | { problem: string } {
  const entries = list.split(/[\s,]+/).filter(Boolean);
  if (entries.length === 0) return { problem: "needs at least one host:port" };
  const brokers: Broker[] = [];
  const stated = new Set<boolean>();
  for (const [index, entry] of entries.entries()) {
    const { listener, address } = splitListener(entry);
    const tls = tlsByPrefix.get(listener?.toUpperCase() ?? "");
    const broker = parseBroker(address);
    if (typeof broker === "string") {
      return { problem: entries.length > 1 ? `${broker} (address ${index + 1})` : broker };
    }
    brokers.push(broker);
    if (tls !== undefined) stated.add(tls);
  }
  if (stated.size > 1) return { problem: "mixes TLS and plaintext prefixes" };
  return { brokers, tls: [...stated][0] };
}

/** Takes off a prefix such as `SASL_SSL://` or `INTERNAL://`. A web address is left whole. */
export function splitListener(entry: string): { listener?: string; address: string } {
  const [, listener, address = ""] = /^(?:(?!https?:)([\w%.-]+):\/\/)?(.*?)\/?$/i.exec(entry) ?? [];
  return { listener, address };
}

function parseBroker(address: string): Broker | string {
  if (/^https?:\/\//i.test(address)) return "has the prefix of a web address. Give host:port";
  if (address.includes("@")) return "must not hold a user name or password: use credentials";
  const [, ipv6, name, port] = /^(?:\[([^\]]+)\]|([\w.-]+))(?::(\d+))?$/.exec(address) ?? [];
  const host = ipv6 ?? name;
  if (host === undefined) {
    return /^[\da-f.]*(:[\da-f.]*){2,}$/i.test(address)
      ? "needs brackets around an IPv6 address, as in [::1]:9092"
      : "must be host:port, as in broker.example.com:9092";
  }
  if (ipv6 && !URL.canParse(`http://[${ipv6}]`)) return "has brackets but no valid IPv6 address";
  if (port === undefined) return "needs a port, as in broker.example.com:9092";
  if (Number(port) < 1 || Number(port) > 65535) return "needs a port from 1 to 65535";
  return { host, port: Number(port) };
}

export function formatBroker({ host, port }: Broker): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

function endpointProblem(address: string): string | undefined {
  if (!/^https?:\/\//i.test(address)) return "must start with http:// or https://";
  const hasLogin = "must not hold a user name or password";
  // A password with a / or a # in it is what makes such an address invalid.
  if (address.includes("@") && !URL.canParse(address)) return hasLogin;
  if (/\s|,\s*https?:/i.test(address) || !URL.canParse(address)) return "must be one valid URL";
  const { username, password } = new URL(address);
  return username || password ? hasLogin : undefined;
}

function checkedText(problemOf: (text: string) => string | undefined, limit = MAX_URL_LENGTH) {
  return v.pipe(
    v.string("must be text"),
    v.trim(),
    v.maxLength(limit, `must be at most ${limit} characters`),
    v.check(
      (text) => problemOf(text) === undefined,
      ({ input }) => problemOf(input) ?? "",
    ),
  );
}

export const bootstrapServers = checkedText((list) => {
  const parsed = parseBootstrap(list);
  return "problem" in parsed ? parsed.problem : undefined;
}, MAX_BOOTSTRAP_LENGTH);

/** A URL that is requested as it stands. */
export const httpEndpoint = checkedText(endpointProblem);

function baseProblem(address: string): string | undefined {
  const problem = endpointProblem(address);
  return problem ?? (/[?#]/.test(address) ? "must not have a query or a fragment" : undefined);
}

/** A URL that paths are appended to. */
export const httpAddress = checkedText(baseProblem);

/** One or more URLs that paths are appended to, with commas between. */
export const httpAddresses = checkedText((list) => {
  const problems = splitAddresses(list).map(baseProblem);
  const index = problems.findIndex(Boolean);
  if (index < 0 || problems.length === 1) return problems[index];
  return `${problems[index] ?? ""} (address ${index + 1})`;
});

/** A comma that no scheme follows belongs to the path before it. */
export function splitAddresses(list: string): string[] {
  return list.replace(/[\s,]+$/, "").split(/\s*,[\s,]*(?=https?:)/i);
}
