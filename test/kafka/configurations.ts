import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { certificateAuthority } from "../support/certificates";
import { scratchFolder } from "../support/cleanup";
import { closedPort, silentServer } from "../support/servers";
import { issuer } from "../support/stand-ins";
import { BRACED_PASSWORD, PASSWORD } from "./cluster";
import { relayTo } from "./relay";
import { KEY_PASSWORD } from "./stores";

const WRONG = "MARKER-wrong";

export const plain = (password = PASSWORD) => ({ username: "app", password });
export const scram = (bits, scram_password = PASSWORD, scram_username = "app") => ({
  hash_algorithm: `SCRAM_SHA_${bits}`,
  scram_username,
  scram_password,
});

/** Java's word when it has no cause to give. */
export const JAVA_TIMEOUT = /TimeoutException/;

function folderWith(certificate) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "another.pem"), certificateAuthority().cert);
  writeFileSync(join(folder, "ours.crt"), certificate);
  return folder;
}

/**
 * Each row is a name and a `kafka_cluster`. One that must fail also has Signalbox's cause and Java's.
 * Last come any properties that only Java is given.
 * @param setting gives the cluster and the stores, once they are there
 */
export function configurations(setting) {
  const at = (bootstrap_servers, credentials, ssl = false) => ({
    bootstrap_servers,
    credentials,
    ssl,
  });
  const on = (listener, ...rest) => at(setting().cluster.first[listener], ...rest);
  const trusting = (path = setting().cluster.root.path, password = undefined) => ({
    truststore: { path, password },
  });
  const tls = (...store) => on("tls", undefined, trusting(...store));
  const mutual = (path, password, key_password) => withKeystore({ path, password, key_password });
  const withKeystore = (keystore, listener = "mutual") =>
    on(listener, undefined, { ...trusting(), keystore });
  const store = (name) => setting().stores.path(name);
  const client = () => setting().cluster.root.issue();
  const list = async (...servers) =>
    (await Promise.all(servers)).map(({ address }) => address).join();
  const relay = (listener, delayMs) => relayTo(setting().cluster.first[listener], delayMs);
  async function oauth(secret, given, audience) {
    const { url } = await issuer(secret, () => setting().cluster.token(audience));
    const ids = { client_id: "app", ccloud_logical_cluster_id: "lkc-1" };
    return on("sasl", { tokens_url: url, client_secret: given, ...ids });
  }
  const wrongLogin = [/wrong user name or password/, /SaslAuthenticationException/];
  const wrongStore = (role) => [
    new RegExp(`${role} store .* its password is wrong`),
    /password was incorrect/,
  ];

  return [
    ["plaintext", () => on("open")],
    [
      "IPv6 in brackets",
      () => at(on("open").bootstrap_servers.replace("127.0.0.1", "[::ffff:127.0.0.1]")),
    ],
    ["SASL PLAIN", () => on("sasl", plain())],
    ["a password with braces", () => on("sasl", { username: "brace", password: BRACED_PASSWORD })],
    ["an API key over TLS", () => on("both", { api_key: "app", api_secret: PASSWORD }, trusting())],
    ["SCRAM-SHA-256", () => on("sasl", scram(256))],
    ["SCRAM-SHA-512", () => on("sasl", scram(512))],
    ["OAUTHBEARER", () => oauth(PASSWORD, PASSWORD)],
    ["an OAuth secret with + and %", () => oauth("MARKER+50%25 :", "MARKER+50%25 :")],
    ["a wrong PLAIN password", () => on("sasl", plain(WRONG)), ...wrongLogin],
    ["a wrong SCRAM-SHA-256 password", () => on("sasl", scram(256, WRONG)), ...wrongLogin],
    [
      "an unknown SCRAM-SHA-512 user",
      () => on("sasl", scram(512, PASSWORD, "a=b,c")),
      ...wrongLogin,
    ],
    [
      "a wrong OAuth secret",
      () => oauth(PASSWORD, WRONG),
      /token endpoint: .* refused/,
      /401|invalid_client/,
    ],
    [
      "a token for another audience",
      () => oauth(PASSWORD, PASSWORD, "other"),
      /token was refused/,
      /invalid_token/,
    ],
    [
      "a mechanism that is not offered",
      () => on("both", scram(256), trusting()),
      /does not accept .* It takes PLAIN, SCRAM-SHA-512/,
      /UnsupportedSaslMechanism/,
    ],
    ["needless credentials", () => on("open", plain()), /takes no credentials/, /IllegalSaslState/],
    ["no credentials", () => on("sasl"), /may need credentials/, JAVA_TIMEOUT],

    ["a PEM trust store with a needless password", () => tls(undefined, PASSWORD)],
    ["a trust store with only the issuing CA", () => tls(setting().cluster.issuing.path)],
    [
      "a trust store with only the server's certificate",
      () => tls(setting().cluster.server.certFile()),
    ],
    ["a folder of CAs", () => tls(folderWith(setting().cluster.root.cert))],
    [
      "a CA as PEM text",
      () => on("tls", undefined, { truststore: { certificates: setting().cluster.root.cert } }),
    ],
    ["a PKCS12 trust store", () => tls(store("trust.p12"), PASSWORD)],
    ["a PKCS12 trust store with old ciphers", () => tls(store("trust-legacy.p12"), PASSWORD)],
    ["a JKS trust store under ~/", () => tls("~/trust.jks", PASSWORD)],
    ["a JKS trust store named .pem, with no password", () => tls(store("jks-named.pem"))],
    [
      "a wrong PKCS12 trust store password",
      () => tls(store("trust.p12"), WRONG),
      ...wrongStore("trust"),
    ],
    [
      "a wrong JKS trust store password",
      () => tls(store("trust.jks"), WRONG),
      ...wrongStore("trust"),
    ],
    [
      "a PKCS12 trust store with no password",
      () => tls(store("trust.p12")),
      /needs a password/,
      JAVA_TIMEOUT,
    ],
    [
      "a trust store that is not there",
      () => tls(store("gone.jks")),
      /does not exist/,
      /NoSuchFile/,
    ],
    ["an unknown CA", () => on("tls", undefined, true), /not from a trusted CA/, /PKIX path/],
    [
      "another CA's trust store",
      () => tls(certificateAuthority().path),
      /not from a trusted CA/,
      /PKIX path/,
    ],
    [
      "another host name",
      () => ({
        ...tls(),
        bootstrap_servers: tls().bootstrap_servers.replace("127.0.0.1", "localhost"),
      }),
      /another host name/,
      /No subject alternative DNS name matching/,
    ],
    [
      "another host name, if that is allowed",
      () =>
        at(tls().bootstrap_servers.replace("127.0.0.1", "localhost"), undefined, {
          ...trusting(),
          verify_hostname: false,
        }),
    ],
    [
      "TLS to a plaintext port",
      () => on("open", undefined, true),
      /Is this a plaintext port/,
      JAVA_TIMEOUT,
    ],
    ["plaintext to a TLS port", () => on("tls"), /expects TLS/, JAVA_TIMEOUT],

    ["a PEM key store with a needless password", () => mutual(client().pemFile(), PASSWORD)],
    ["a PEM key store with its chain", () => mutual(setting().cluster.issuing.issue().pemFile())],
    // Java 17 cannot open one that is encrypted with AES.
    ["an encrypted PEM key", () => mutual(client().oldPemFile(PASSWORD), PASSWORD)],
    ["a PKCS12 key store named client.jks", () => mutual(store("client.jks"), PASSWORD)],
    ["a PKCS12 key store with old ciphers", () => mutual(store("legacy.p12"), PASSWORD)],
    [
      "a JKS key store whose key has its own password",
      () => mutual(store("real.jks"), PASSWORD, KEY_PASSWORD),
    ],
    [
      "a certificate and its key in two files",
      () => {
        const { certFile, key } = client();
        return withKeystore({
          path: certFile(),
          key_path: setting().cluster.root.save(key, "key"),
        });
      },
    ],
    [
      "a certificate and its key as PEM text",
      () => {
        const { cert, key } = client();
        return withKeystore({ certificates: cert, key });
      },
    ],
    ["a key store with several keys", () => mutual(store("several.p12"), PASSWORD)],
    [
      "another CA's certificate, where one is optional",
      () => withKeystore({ path: certificateAuthority().issue().pemFile() }, "optional"),
    ],
    ["an elliptic key in PKCS12", () => mutual(store("elliptic.p12"), PASSWORD)],
    ["an elliptic key in JKS", () => mutual(store("elliptic.jks"), PASSWORD)],
    [
      "a wrong PKCS12 key store password",
      () => mutual(store("client.jks"), WRONG),
      ...wrongStore("key"),
    ],
    [
      "a wrong password for old ciphers",
      () => mutual(store("legacy.p12"), WRONG),
      ...wrongStore("key"),
    ],
    [
      "a wrong JKS key password",
      () => mutual(store("real.jks"), PASSWORD, WRONG),
      /key's password is wrong/,
      /Cannot recover key/,
    ],
    [
      "no client certificate",
      () => on("mutual", undefined, trusting()),
      /wants a client certificate/,
      /bad_certificate|certificate_required/,
    ],
    [
      "a client certificate from another CA",
      () => mutual(certificateAuthority().issue().pemFile()),
      /wants a client certificate that it trusts/,
      /bad_certificate|certificate_required/,
    ],

    [
      "a closed bootstrap address before a good one",
      async () => at(await list(closedPort(), relay("open"))),
    ],
    [
      "a silent bootstrap address beside a good one",
      async () => at(await list(silentServer(), relay("open"), relay("open"))),
      ...[undefined, undefined],
      // Java draws an address at random, and draws again only when its request has timed out.
      "request.timeout.ms=1500\n",
    ],
    [
      "three bootstrap addresses, 280 ms away",
      async () =>
        at(await list(...[1, 2, 3].map(() => relay("both", 140))), scram(512), trusting()),
    ],
    [
      "a listener's name before the address",
      () => at(`PLAINTEXT_HOST://${setting().cluster.first.open}`),
    ],
    [
      "20 bootstrap addresses",
      async () => at(await list(...Array.from({ length: 20 }, () => relay("open")))),
    ],
    [
      "an advertised address that wants a login",
      () => on("astray"),
      /advertises \(advertised\.listeners\)\. 127\.0\.0\.1:\d+: .* may need credentials/,
      JAVA_TIMEOUT,
    ],
    ["one of two advertised addresses wrong", () => at(setting().cluster.second.half)],
    [
      "every advertised address wrong",
      () => on("lost"),
      /advertises \(advertised\.listeners\)\. 127\.0\.0\.1:\d+: Connection refused/,
      JAVA_TIMEOUT,
    ],
    ["a closed port", () => on("closed"), /Connection refused/, JAVA_TIMEOUT],
    [
      "a controller's port",
      () => on("controller"),
      /controller's port/,
      /UnsupportedVersion|TimeoutException/,
    ],
  ];
}
