import * as v from "valibot";
import { boundedText } from "./credentials";
import { jsonObject } from "./problems";
import { secretSchema } from "./secret";

const storeEntries = {
  path: boundedText(1024),
  password: v.optional(secretSchema),
  type: v.optional(v.picklist(["PEM", "PKCS12", "JKS"])),
};

/** Without a `type`, the file's extension decides. */
export function storeType({ path, type }: { path: string; type?: string }): string {
  if (type) return type;
  if (/\.jks$/i.test(path)) return "JKS";
  return /\.(p12|pfx)$/i.test(path) ? "PKCS12" : "PEM";
}

const truststore = v.pipe(
  v.object(storeEntries),
  v.forward(
    v.check(
      (store) => storeType(store) === "PEM",
      ({ input }) =>
        `is ${storeType(input)}, and a trust store must be PEM. Export its certificates with "keytool -list -rfc -keystore <store>"`,
    ),
    ["type"],
  ),
);

const keystore = v.pipe(
  v.object({ ...storeEntries, key_password: v.optional(secretSchema) }),
  v.forward(
    v.check(
      (store) => storeType(store) !== "JKS",
      'is JKS, and a key store must be PEM or PKCS12. Convert it with "keytool -importkeystore -deststoretype PKCS12"',
    ),
    ["type"],
  ),
);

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
