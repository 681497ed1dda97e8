import * as v from "valibot";
import { parseJson } from "../../../core/json";
import type { Secret } from "../../../protocol/secret";

const claimsSchema = v.fallback(
  v.object({
    exp: v.fallback(v.optional(v.pipe(v.number(), v.maxValue(8e12), v.minValue(0))), undefined),
    sub: v.fallback(v.optional(v.string()), undefined),
  }),
  {},
);

/** Unverified, and they need not be: a server must accept the token before they count. */
export function claimsOf(token: Secret) {
  const payload = token.reveal().split(".")[1] ?? "";
  return v.parse(claimsSchema, parseJson(Buffer.from(payload, "base64url").toString()));
}
