import * as v from "valibot";
import { Fault } from "../../../platform/fault";
import type { Send } from "../../../platform/platform";
import type { ConnectionSpec } from "../../../protocol/connection-spec";
import { CloudUser } from "./ccloud-user";
import { ask, basic, type Get, readReply, type Reply } from "./json-api";
import { type Part, TokenFault } from "./part";
import { claimsOf } from "./token-claims";

const EXPECTED = "Confluent Cloud";
const MAX_PAGES = 20;

const organizationList = v.object({
  data: v.array(v.object({ id: v.string() })),
  metadata: v.nullish(v.object({ next: v.nullish(v.string()) })),
});

export function ccloudPart(
  send: Send,
  baseUrl: string,
  { credentials, organization_id: wanted }: NonNullable<ConnectionSpec["ccloud_config"]>,
): Omit<Part, "periodMs"> {
  if (!credentials) {
    const idleBecause = "There are no credentials yet.";
    return { login: "none", idleBecause, check: () => Promise.resolve({}) };
  }
  const get = (path: string, signal: AbortSignal) => {
    const authorization =
      "api_key" in credentials
        ? basic(credentials.api_key, credentials.api_secret.reveal())
        : `Bearer ${credentials.access_token.reveal().trim()}`;
    return ask(send, { url: baseUrl + path, headers: { authorization }, signal });
  };
  const claims = "access_token" in credentials ? claimsOf(credentials.access_token) : {};
  const expiry = claims.exp === undefined ? undefined : new Date(claims.exp * 1000);
  const user = new CloudUser(
    get,
    "api_key" in credentials
      ? { apiKey: credentials.api_key }
      : { id: /^u-\w+$/.exec(claims.sub ?? "")?.[0] },
  );
  return {
    login: "api_key" in credentials ? "cloudKey" : "account",
    async check(signal) {
      if (expiry && expiry.getTime() <= Date.now()) {
        throw new TokenFault("The access token has expired.", "refused");
      }
      return {
        organization_id: await findOrganization((path) => get(path, signal), wanted),
        user: await user.lookUp(signal),
        requires_authentication_at: expiry?.toISOString(),
      };
    },
  };
}

async function findOrganization(get: Get, wanted: string | undefined): Promise<string> {
  let query: string | undefined = "";
  for (let page = 0; page < MAX_PAGES && query !== undefined; page++) {
    const reply: Reply = await get(`/org/v2/organizations${query}`);
    const { data, metadata } = readReply(reply, organizationList, EXPECTED);
    const found = data.find(({ id }) => !wanted || id.toLowerCase() === wanted.toLowerCase());
    if (found) return found.id;
    // Only the next page's query is followed: the credentials go to no other address.
    query = /\?.+/.exec(metadata?.next ?? "")?.[0];
  }
  const which = wanted ? `the organization ${wanted}` : "any organization";
  throw new Fault(`These credentials do not belong to ${which}.`, "refused");
}
