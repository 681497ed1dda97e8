// Frameworks keep a client's keys under a prefix, and spell them in their own way. Spring Boot has
// spring.kafka.ssl.trust-store-location, Quarkus has kafka.ssl.truststore.location, and a container
// has KAFKA_SSL_TRUSTSTORE_LOCATION.

const KAFKA_ADDRESS = /(?:bootstrap[._-]?servers|(?<=kafka\.|binder\.)brokers)\]?$/i;
const REGISTRY_ADDRESS = /schema[._-]?registry[._-]?url\]?$/i;

/** Where a framework puts the keys that it passes on to the client as they are. */
const PASS_THROUGH = ["", "properties", "configuration", "additionalproperties"];
const CLIENT_ROLES = ["admin", "consumer", "producer"];

/** One spelling for `trust-store-location`, `trustStoreLocation` and `TRUSTSTORE_LOCATION`. */
export function normalizeKey(key: string): string {
  return key.toLowerCase().replace(/[._[\]-]/g, "");
}

/** The keys that give Kafka's address, or else a registry's, with the shortest prefix first. */
export function addressKeys(keys: string[]): string[] {
  const kafka = keys.filter((key) => KAFKA_ADDRESS.test(key));
  const found = kafka.length > 0 ? kafka : keys.filter((key) => REGISTRY_ADDRESS.test(key));
  return found.sort((a, b) => prefixOf(a).length - prefixOf(b).length);
}

/** The words before the address's own name. */
export function prefixOf(addressKey: string): string[] {
  const prefix = addressKey.replace(KAFKA_ADDRESS, "").replace(REGISTRY_ADDRESS, "");
  return prefix.split(/[._[]/).filter(Boolean);
}

/** The normalized prefixes under which the other keys of this address may be, nearest first. */
export function scopesOf(addressKey: string): string[] {
  const words = prefixOf(addressKey);
  const parents = words.map((_, dropped) => words.slice(0, words.length - dropped).join(""));
  // A Quarkus profile, such as %prod, falls back on the keys that have none.
  const withoutProfile = words[0]?.startsWith("%") ? [words.slice(1).join("")] : [];
  const roles = CLIENT_ROLES.map((role) => words.join("") + role);
  const scopes = [...parents, ...withoutProfile, ...roles, ""].map(normalizeKey);
  const quarkusConnector = "mpmessagingconnectorsmallryekafka";
  return [...scopes.flatMap((scope) => PASS_THROUGH.map((word) => scope + word)), quarkusConnector];
}
