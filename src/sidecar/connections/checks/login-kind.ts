import type { KafkaCredentials } from "../../../protocol/credentials";

/**
 * What a refusal means, and so how soon a check may try again.
 * - `none`: there are no credentials, so there is no account to lock and nothing to expire.
 * - `account`: another try could lock it.
 * - `cloudKey`: an API key of Confluent Cloud, which is refused for its first minutes.
 * - `ticket`: the user's own Kerberos ticket. A try costs nothing, and `kinit` may bring a new one.
 */
export type LoginKind = "none" | "account" | "cloudKey" | "ticket";

export function loginKindOf(credentials: KafkaCredentials | undefined, hosts: string[]): LoginKind {
  if (!credentials) return "none";
  if ("service_name" in credentials) return credentials.keytab_path ? "account" : "ticket";
  // A client's properties give a key as a user name and password.
  const isAtCloud = hosts.some((host) => /\.confluent\.cloud\.?$/i.test(host));
  const isKey = "api_key" in credentials || ("username" in credentials && isAtCloud);
  return isKey ? "cloudKey" : "account";
}
