import { generateKeyPairSync, randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { isIP } from "node:net";
import { join } from "node:path";
import forge from "node-forge";
import { scratchFolder } from "./cleanup";

const { pki, pkcs12, asn1, md } = forge;
const DAY_MS = 86_400_000;

function certify(name, extensions, issuer, daysLeft = 2) {
  const pair = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const key = pair.privateKey.export({ type: "pkcs8", format: "pem" });
  const privateKey = pki.privateKeyFromPem(key);
  const certificate = pki.createCertificate();
  certificate.publicKey = pki.setRsaPublicKey(privateKey.n, privateKey.e);
  certificate.serialNumber = `01${randomBytes(8).toString("hex")}`;
  certificate.validity.notBefore = new Date(Date.now() - 2 * DAY_MS);
  certificate.validity.notAfter = new Date(Date.now() + daysLeft * DAY_MS);
  certificate.setSubject([{ name: "commonName", value: name }]);
  certificate.setIssuer((issuer?.certificate ?? certificate).subject.attributes);
  certificate.setExtensions(extensions);
  certificate.sign(issuer?.privateKey ?? privateKey, md.sha256.create());
  return { key, cert: pki.certificateToPem(certificate), certificate, privateKey, pair };
}

/** A private CA, under `parent` if there is one. `path` is its certificate. */
export function certificateAuthority(parent = undefined) {
  const folder = scratchFolder();
  const save = (data, extension) => {
    const path = join(folder, `${randomBytes(4).toString("hex")}.${extension}`);
    writeFileSync(path, data);
    return path;
  };
  const ca = certify(
    `Test CA ${randomBytes(4).toString("hex")}`,
    [{ name: "basicConstraints", cA: true }],
    parent?.signer,
  );
  /** What a server sends after its own certificate. */
  const chain = parent ? ca.cert + parent.chain : "";

  function pkcs12File({ privateKey, certificate }, password) {
    const options = { algorithm: "3des", friendlyName: "key" };
    const store = pkcs12.toPkcs12Asn1(privateKey, [certificate], password, options);
    return save(Buffer.from(asn1.toDer(store).getBytes(), "binary"), "p12");
  }

  function issue(names = ["127.0.0.1"], daysLeft = 2) {
    const altNames = names.map((name) =>
      isIP(name) ? { type: 7, ip: name } : { type: 2, value: name },
    );
    const { key, cert, ...leaf } = certify(
      names[0],
      [{ name: "subjectAltName", altNames }],
      ca,
      daysLeft,
    );
    return {
      key,
      cert: cert + chain,
      certFile: () => save(cert, "pem"),
      pemFile(passphrase) {
        const options = { type: "pkcs8", format: "pem", cipher: "aes-256-cbc", passphrase };
        return save(
          (passphrase ? leaf.pair.privateKey.export(options) : key) + cert + chain,
          "pem",
        );
      },
      oldPemFile: (password) =>
        save(
          pki.encryptRsaPrivateKey(leaf.privateKey, password, { algorithm: "3des" }) + cert,
          "pem",
        ),
      pkcs12File: (password) => pkcs12File(leaf, password),
    };
  }
  return {
    cert: ca.cert,
    path: save(ca.cert, "pem"),
    signer: ca,
    chain,
    issue,
    save,
    pkcs12File: (password) => pkcs12File(ca, password),
  };
}
