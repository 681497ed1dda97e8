import * as v from "valibot";
import { parseJson } from "../../../core/json";
import { Fault } from "../../../platform/fault";
import type { HttpReply } from "../../../platform/http";
import type { Send } from "../../../platform/platform";
import type { ConnectionSpec } from "../../../protocol/connection-spec";
import { loginOf } from "../../../protocol/credentials";
import type { Secret } from "../../../protocol/secret";
import { ask, basic, readReply } from "./json-api";
import { type Finding, type Part, TokenFault } from "./part";

const EXPECTED = "Confluent Cloud";
const MAX_PAGES = 20;

const text = v.nullish(v.string());
const organizationList = v.object({
  data: v.array(v.object({ id: v.string() })),
  metadata: v.nullish(v.object({ next: text })),
});
const apiKey = v.object({ spec: v.object({ owner: v.object({ id: v.string() }) }) });
const userDetail = v.object({ email: text, full_name: text, auth_type: text });
const tokenClaims = v.fallback(
  v.object({
    exp: v.fallback(v.optional(v.pipe(v.number(), v.maxValue(8e12), v.minValue(0))), undefined),
    sub: v.fallback(text, undefined),
  }),
  {},
);

type Get = (path: string) => Promise<HttpReply>;

export function ccloudPart(
  send: Send,
  baseUrl: string,
  { credentials, organization_id: wanted }: NonNullable<ConnectionSpec["ccloud_config"]>,
): Omit<Part, "periodMs"> {
  if (!credentials) {
    return { idleBecause: "There are no credentials yet.", check: () => Promise.resolve({}) };
  }
  return {
    async check(signal) {
      const authorization =
        "api_key" in credentials
          ? basic(loginOf(credentials))
          : `Bearer ${credentials.access_token.reveal().trim()}`;
      const get: Get = (path) =>
        ask(send, { url: baseUrl + path, headers: { authorization }, signal });

      const claims = "access_token" in credentials ? claimsOf(credentials.access_token) : {};
      const expiry = claims.exp === undefined ? undefined : new Date(claims.exp * 1000);
      if (expiry && expiry.getTime() <= Date.now()) {
        throw new TokenFault("The access token has expired.", "refused");
      }
      const organization_id = await findOrganization(get, wanted);
      const owner =
        "api_key" in credentials
          ? await ownerOfKey(get, credentials.api_key)
          : /^u-\w+$/.exec(claims.sub ?? "")?.[0];
      return {
        organization_id,
        user: owner === undefined ? undefined : await describeUser(get, owner),
        requires_authentication_at: expiry?.toISOString(),
      };
    },
  };
}

/** Unverified, and it need not be: Confluent Cloud must accept the token before they count. */
function claimsOf(token: Secret) {
  const payload = token.reveal().split(".")[1] ?? "";
  return v.parse(tokenClaims, parseJson(Buffer.from(payload, "base64url").toString()));
}

async function findOrganization(get: Get, wanted: string | undefined): Promise<string> {
  let query: string | undefined = "";
  for (let page = 0; page < MAX_PAGES && query !== undefined; page++) {
    const reply: HttpReply = await get(`/org/v2/organizations${query}`);
    const { data, metadata } = readReply(reply, organizationList, EXPECTED);
    const found = data.find(({ id }) => !wanted || id.toLowerCase() === wanted.toLowerCase());
    if (found) return found.id;
    // Only the next page's query is followed: the credentials go to no other address.
    query = /\?.+/.exec(metadata?.next ?? "")?.[0];
  }
  const which = wanted ? `the organization ${wanted}` : "any organization";
  throw new Fault(`These credentials do not belong to ${which}.`, "refused");
}

async function ownerOfKey(get: Get, key: string): Promise<string | undefined> {
  const reply = await get(`/iam/v2/api-keys/${encodeURIComponent(key)}`);
  return reply.status === 403 ? undefined : readReply(reply, apiKey, EXPECTED).spec.owner.id;
}

async function describeUser(get: Get, id: string): Promise<Finding["user"]> {
  const reply = id.startsWith("u-") && (await get(`/iam/v2/users/${encodeURIComponent(id)}`));
  if (!reply || reply.status === 403) return { id, username: id };
  const { email, full_name, auth_type } = readReply(reply, userDetail, EXPECTED);
  const [, first_name, last_name] = /^\s*(\S+)(?:\s+(\S.*))?/.exec(full_name ?? "") ?? [];
  return { id, username: email ?? id, first_name, last_name, auth_type: auth_type ?? undefined };
}
