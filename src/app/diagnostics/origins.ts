const names = new Map([
  ["ide", "IDE project"],
  ["ccloud", "Confluent Cloud project"],
  ["editor", "embedded client"],
  ["remote", "embedded client"],
]);

/** A flag's source, for people. */
export function originName(source: string): string {
  return names.get(source) ?? source;
}
