import type { Setting } from "./properties";
import type { ImportContext } from "./context";

/** Gives the first of these settings that has a value. The names are those that follow `ssl.`. */
type GetSsl = (...names: string[]) => Setting | undefined;

/** @param prefix of the keys, before `ssl.` */
export function importTls(context: ImportContext, part: string, prefix: string): void {
  const { properties, draft } = context;
  const get: GetSsl = (...names) => properties.get(...names.map((name) => `${prefix}ssl.${name}`));
  const ssl = `${part}.ssl`;
  draft.put(ssl, true);

  const verification = properties.get(`${prefix}enable.ssl.certificate.verification`);
  if (verification && /^(false|f|0)$/i.test(verification.value)) {
    draft.refuse(verification.key, "cannot be off. Name the CA's certificate in ssl.ca.location");
  }
  const hostCheck = properties.find(`${prefix}ssl.endpoint.identification.algorithm`);
  if (draft.accepts(hostCheck) && /^(none)?$/i.test(hostCheck.value)) {
    draft.put(`${ssl}.verify_hostname`, false);
  }
  importTruststore(context, `${ssl}.truststore`, get);
  importKeystore(context, `${ssl}.keystore`, get);
}

export function importTruststore(context: ImportContext, field: string, get: GetSsl): void {
  const text = get("truststore.certificates", "ca.pem");
  if (text) return context.draft.set(`${field}.certificates`, text);
  const location = get("truststore.location", "ca.location");
  // "probe" is librdkafka's word for the system's roots.
  if (!location || location.value === "probe") return;
  importPath(context, `${field}.path`, location);
  context.draft.set(`${field}.password`, get("truststore.password"));
  importType(context, field, get("truststore.type"));
}

function importKeystore(context: ImportContext, field: string, get: GetSsl): void {
  const { draft } = context;
  const keyText = get("keystore.key", "key.pem");
  const store = keyText ? undefined : get("keystore.location");
  if (store) {
    importPath(context, `${field}.path`, store);
    draft.set(`${field}.password`, get("keystore.password"));
  } else if (!importKeyPair(context, field, get, keyText)) {
    return;
  }
  importType(context, field, get("keystore.type"));
  draft.set(`${field}.key_password`, get("key.password"));
}

/** A certificate and its key, each a file or PEM text. Says whether the file has either. */
function importKeyPair(
  context: ImportContext,
  field: string,
  get: GetSsl,
  keyText?: Setting,
): boolean {
  const { draft } = context;
  const certificateText = get("keystore.certificate.chain", "certificate.pem");
  const certificateFile = certificateText ? undefined : get("certificate.location");
  const keyFile = keyText ? undefined : get("key.location");
  const certificate = certificateText ?? certificateFile;
  const key = keyText ?? keyFile;
  if (key && !certificate) {
    const cure = "Give it in ssl.keystore.certificate.chain or ssl.certificate.location";
    draft.refuse(key.key, `needs the key's certificate. ${cure}`);
  } else if (certificate && !key) {
    draft.refuse(certificate.key, "needs its key. Give it in ssl.keystore.key or ssl.key.location");
  }
  if (!key || !certificate) return false;

  draft.set(`${field}.certificates`, certificateText);
  draft.set(`${field}.key`, keyText);
  importPath(context, `${field}.path`, certificateFile);
  if (keyFile?.value !== certificateFile?.value) importPath(context, `${field}.key_path`, keyFile);
  return true;
}

/** Spring Boot writes a path as a resource: `file:` and the path, or `classpath:` and a name. */
export function importPath({ draft, locate }: ImportContext, field: string, path?: Setting): void {
  if (path?.value.startsWith("classpath:")) {
    return draft.refuse(path.key, "is on an application's class path. Give the file's own path");
  }
  const scheme = /^file:(\/\/)?(\/(?=[a-z]:))?/i;
  draft.setLocation(field, path, (text) => locate(text.replace(scheme, "")));
}

function importType({ draft }: ImportContext, field: string, setting: Setting | undefined): void {
  const type = setting?.value.toUpperCase();
  if (type === "PEM" || type === "PKCS12" || type === "JKS") draft.put(`${field}.type`, type);
}
