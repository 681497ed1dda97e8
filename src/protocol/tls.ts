import * as v from "valibot";
import { boundedText } from "./credentials";
import { jsonObject } from "./problems";
import { secretSchema } from "./secret";

const storeEntries = {
  path: boundedText(1024),
  password: v.optional(secretSchema),
  /** Only a hint for client properties: a store is read by its content. */
  type: v.optional(v.picklist(["PEM", "PKCS12", "JKS", "UNKNOWN"])),
};

const truststore = v.object(storeEntries);
const keystore = v.object({ ...storeEntries, key_password: v.optional(secretSchema) });
export type Truststore = v.InferOutput<typeof truststore>;
export type Keystore = v.InferOutput<typeof keystore>;

const tlsSettings = v.object({
  enabled: v.optional(v.boolean(), true),
  verify_hostname: v.optional(v.boolean(), true),
  truststore: v.optional(jsonObject(truststore)),
  keystore: v.optional(jsonObject(keystore)),
});
export type TlsSettings = v.InferOutput<typeof tlsSettings>;

export const sslSchema = v.lazy((input) => {
  if (input === undefined) return v.union([v.boolean(), tlsSettings]);
  return typeof input === "object" ? jsonObject(tlsSettings) : v.boolean();
});

/** The settings to connect with, or `undefined` for plaintext. */
export function effectiveTls(
  ssl: boolean | TlsSettings | undefined,
  byDefault: boolean,
): TlsSettings | undefined {
  const settings =
    typeof ssl === "object" ? ssl : { enabled: ssl ?? byDefault, verify_hostname: true };
  return settings.enabled ? settings : undefined;
}
