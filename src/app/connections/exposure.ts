import { valueAt } from "../../core/json";
import { MASK } from "../../protocol/secret";
import { addressesAt, hostAndPort } from "./addresses";
import { specFrom } from "./answers";
import type { Answers } from "./question";
import { questionsFor } from "./questions";

const addressFields = { kafka_cluster: "bootstrap_servers", schema_registry: "uri" };

/** A stored secret that the changed answers would send where it has not gone before. */
interface Exposure {
  /** The key of the secret's question. */
  key: string;
  /** Completes "Send the stored credentials …?". */
  where: string;
}

export function findExposures(before: Answers, after: Answers): Exposure[] {
  const oldSpec = specFrom(before);
  const newSpec = specFrom(after);
  const kept = [...questionsFor(after)].filter(({ key, secret }) => secret && after[key] === MASK);

  return Object.entries(addressFields).flatMap(([part, field]) => {
    const secret = kept.find(({ key }) => key.startsWith(`${part}.credentials.`));
    if (!secret) return [];
    const origins = (spec: unknown) =>
      [`${part}.${field}`, `${part}.credentials.tokens_url`]
        .flatMap((path) => addressesAt(spec, path))
        .map((address) => hostAndPort(address).toLowerCase());
    const added = origins(newSpec).filter((origin) => !origins(oldSpec).includes(origin));
    if (added.length > 0) return { key: secret.key, where: `to ${added.join(", ")}` };

    const wasEncrypted = isEncrypted(oldSpec, part, field);
    if (wasEncrypted && !isEncrypted(newSpec, part, field)) {
      return { key: secret.key, where: "without TLS" };
    }
    return [];
  });
}

function isEncrypted(spec: unknown, part: string, field: string): boolean {
  const isPlain = (address: string) => /^(http|(SASL_)?PLAINTEXT):/i.test(address);
  const addresses = addressesAt(spec, `${part}.${field}`);
  return valueAt(spec, `${part}.ssl`) !== false && !addresses.some(isPlain);
}
