import * as v from "valibot";
import { filePath } from "./bounded-text";
import { jsonObject } from "./problems";
import { secretSchema } from "./secret";

const MAX_PEM_LENGTH = 512 * 1024;

const NOT_PEM = "must be PEM text, from its BEGIN line to its END line";
const isPem = (text: string) => text.includes("-----BEGIN ") && text.includes("-----END ");

/** A key is refused here because this field is not secret: it is shown and stored in the clear. */
const pemCertificates = v.pipe(
  v.string(),
  v.maxLength(MAX_PEM_LENGTH, "must be at most 512 KiB"),
  v.check(isPem, NOT_PEM),
  v.check((text) => !text.includes("PRIVATE KEY"), "must hold certificates, and no private key"),
);

const pemKey = v.pipe(
  secretSchema,
  v.check((key) => isPem(key.reveal()), NOT_PEM),
);

const storeEntries = {
  /** A file. A trust store may also be a folder. */
  path: v.optional(filePath),
  /** In place of `path`. */
  certificates: v.optional(pemCertificates),
  password: v.optional(secretSchema),
  /** Only a hint for client properties: a store is read by its content. */
  type: v.optional(v.picklist(["PEM", "PKCS12", "JKS", "UNKNOWN"])),
};

const ONE_SOURCE = "or certificates is required, and not both";

function hasOneSource(store: { path?: string; certificates?: string }): boolean {
  return (store.path === undefined) !== (store.certificates === undefined);
}

const truststore = v.pipe(
  v.object(storeEntries),
  v.forward(
    v.check((store) => hasOneSource(store), ONE_SOURCE),
    ["path"],
  ),
);

const keystore = v.pipe(
  v.object({
    ...storeEntries,
    /** For a key that is in a file apart from its certificate. */
    key_path: v.optional(filePath),
    /** In place of `key_path`. */
    key: v.optional(pemKey),
    key_password: v.optional(secretSchema),
  }),
  v.forward(
    v.check((store) => hasOneSource(store), ONE_SOURCE),
    ["path"],
  ),
  v.forward(
    v.check(({ key, key_path }) => !key || !key_path, "cannot be given beside key_path"),
    ["key"],
  ),
);

export const truststoreSchema = jsonObject(truststore);
export type Truststore = v.InferOutput<typeof truststore>;
export type Keystore = v.InferOutput<typeof keystore>;

const tlsSettings = v.object({
  enabled: v.optional(v.boolean(), true),
  verify_hostname: v.optional(v.boolean(), true),
  truststore: v.optional(truststoreSchema),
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
