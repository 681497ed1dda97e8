import type { Draft } from "./draft";
import type { Properties } from "./properties";

const INLINE_KEYS = [
  "truststore.certificates",
  "keystore.key",
  "keystore.certificate.chain",
  "ca.pem",
  "key.pem",
  "certificate.pem",
];

export interface Reading {
  properties: Properties;
  draft: Draft;
  /** Where a store is, given what the file says. */
  locate: (path: string) => string;
}

/** @param prefix of the keys, before `ssl.` */
export function importTls({ properties, draft, locate }: Reading, part: string, prefix: string) {
  const get = (...names: string[]) =>
    properties.get(...names.map((name) => `${prefix}ssl.${name}`));
  const ssl = `${part}.ssl`;
  draft.put(ssl, true);

  for (const inline of INLINE_KEYS.map((name) => get(name))) {
    const cure =
      "Save it as a PEM file, and name that in ssl.truststore.location or ssl.keystore.location";
    if (inline) draft.refuse(inline.key, `holds PEM text, which cannot be imported. ${cure}`);
  }
  const verification = properties.get(`${prefix}enable.ssl.certificate.verification`);
  if (verification && /^(false|f|0)$/i.test(verification.value)) {
    draft.refuse(verification.key, "cannot be off. Name the CA's certificate in ssl.ca.location");
  }
  const naming = properties.find(`${prefix}ssl.endpoint.identification.algorithm`);
  if (draft.accepts(naming) && /^(none)?$/i.test(naming.value)) {
    draft.put(`${ssl}.verify_hostname`, false);
  }

  const [certificate, key] = [get("certificate.location"), get("key.location")];
  const halfOfPair = key ?? certificate;
  if (halfOfPair && key?.value !== certificate?.value) {
    const cure =
      "Join the certificate and its key in one PEM file, and name that in ssl.keystore.location";
    draft.refuse(
      halfOfPair.key,
      `is one half of a pair of files, and a key store is one file. ${cure}`,
    );
  }
  const stores = {
    truststore: get("truststore.location", "ca.location"),
    keystore: get("keystore.location") ?? key,
  };
  for (const [name, location] of Object.entries(stores)) {
    // "probe" is librdkafka's word for the system's roots.
    if (!location || location.value === "probe") continue;
    draft.set(`${ssl}.${name}.path`, location, locate);
    draft.set(`${ssl}.${name}.password`, get(`${name}.password`));
    const type = get(`${name}.type`)?.value.toUpperCase();
    if (type === "PEM" || type === "PKCS12" || type === "JKS")
      draft.put(`${ssl}.${name}.type`, type);
  }
  if (stores.keystore) draft.set(`${ssl}.keystore.key_password`, get("key.password"));
}
