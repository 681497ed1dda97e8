import assert from "node:assert/strict";
import net from "node:net";
import { certificateAuthority } from "../support/certificates";
import { share } from "../support/cleanup";
import { closedPort, httpServer, listen, reply, silentServer } from "../support/servers";
import { causeIn, startSidecar } from "../support/sidecar";
import { jsonApi, registry, restProxy } from "../support/stand-ins";

describe("A check's outcome", () => {
  let sidecar, ca;
  share(async () => ([sidecar, ca] = [await startSidecar(), certificateAuthority()]));

  const ssl = (more) => ({ truststore: { path: ca.path }, ...more });
  const at = async (server, more) => ({ schema_registry: { uri: (await server).url, ...more } });
  const broker = async (server, more) => ({
    kafka_cluster: { bootstrap_servers: (await server).address, ssl: false, ...more },
  });
  const mutual = () => registry([], { ...ca.issue(), ca: ca.cert, requestCert: true });
  const page = () => httpServer((_, response) => response.end("<html>"));

  for (const [name, specOf] of Object.entries({
    "a registry under a path, with a trailing slash": async () => ({
      schema_registry: { uri: `${(await jsonApi({ "/sr/schemas/types": [] })).url}/sr/` },
    }),
    "a registry that has only /subjects": () => at(jsonApi({ "/subjects": [] })),
    "a private CA": () => at(registry([], ca.issue()), { ssl: ssl() }),
    "another host's certificate, if that is allowed": () =>
      at(registry([], ca.issue(["other"])), { ssl: ssl({ verify_hostname: false }) }),
    "mutual TLS with an encrypted PEM key": () =>
      at(mutual(), {
        ssl: ssl({ keystore: { path: ca.issue().pemFile("k"), key_password: "k" } }),
      }),
    "mutual TLS with PKCS12": () =>
      at(mutual(), { ssl: ssl({ keystore: { path: ca.issue().pkcs12File("k"), password: "k" } }) }),
    "a PKCS12 trust store that is said to be JKS": () =>
      at(registry([], ca.issue()), {
        ssl: { truststore: { path: ca.pkcs12File("zwölf"), password: "zwölf", type: "JKS" } },
      }),
    "a trust store with only the issuing CA": () => {
      const issuing = certificateAuthority(ca);
      return at(registry([], issuing.issue()), { ssl: { truststore: { path: issuing.path } } });
    },
    "a registry's third address, when the first is closed and the second silent": async () => {
      const servers = [await closedPort(), await silentServer(), await registry()];
      return { schema_registry: { uri: `${servers.map(({ url }) => url).join(", ")},` } };
    },
    "Confluent Local's REST proxy, when Kafka is down": async () => ({
      type: "LOCAL",
      local_config: {
        "bootstrap-servers": (await closedPort()).address,
        "kafka-rest-uri": (await restProxy()).url,
      },
    }),
  })) {
    it(`is SUCCESS for ${name}`, async () => {
      const [{ state, errors }] = Object.values(await sidecar.tryOut(await specOf()));
      assert.deepEqual([state, errors], ["SUCCESS", undefined]);
    });
  }

  for (const [cause, transient, specOf] of [
    [/Connection refused/, true, () => at(closedPort())],
    [/127\.0\.0\.1:\d+: Connection refused/, true, () => broker(closedPort())],
    [
      /^127\.0\.0\.1:\d+: Connection refused\. 127\.0\.0\.1:\d+: The reply is not that of/,
      true,
      async () => ({
        schema_registry: { uri: `${(await closedPort()).url},${(await page()).url}` },
      }),
    ],
    ...[
      [/is not PEM, PKCS12 or JKS/, "hello"],
      [/is damaged/, Buffer.from("feedfeed000000027fffffff", "hex")],
      [/is damaged/, Buffer.from("3082100002010330", "hex")],
      [/holds no certificate/, "-----BEGIN CERTIFICATE-----\ncut off"],
    ].map(([cause, content]) => [
      cause,
      false,
      () => at(mutual(), { ssl: { truststore: { path: ca.save(content, "jks") } } }),
    ]),
    [
      /holds no private key/,
      false,
      () => at(mutual(), { ssl: ssl({ keystore: { path: ca.path } }) }),
    ],
    [/HTTP 429/, true, () => at(httpServer((_, response) => reply(response, 429, {})))],
    [/not that of a Schema Registry/, false, () => at(page())],
    [/not a Kafka broker/, false, () => broker(page())],
    ...["fffd18fffd20", "00000000", "000000040000000000000000040100000000"].map((hex) => [
      /This is not a Kafka broker/,
      false,
      () => broker(listen(net.createServer((socket) => socket.resume().write(hex, "hex")))),
    ]),
    [/plaintext port/, false, () => broker(page(), { ssl: undefined })],
    [
      /Is this a plaintext port/,
      false,
      async () => ({ schema_registry: { uri: `https://${(await page()).address}` } }),
    ],
    [/not from a trusted CA/, false, () => at(registry([], ca.issue()))],
    [/for another host name/, false, () => at(registry([], ca.issue(["other"])), { ssl: ssl() })],
    [/out of date/, false, () => at(registry([], ca.issue(undefined, -1)), { ssl: ssl() })],
    [/wants a client certificate/, false, () => at(mutual(), { ssl: ssl() })],
    [
      /trust store .* does not exist/,
      false,
      () => at(mutual(), { ssl: { truststore: { path: `${ca.path}.gone` } } }),
    ],
    [
      /key store .* cannot be opened: its key's password is wrong/,
      false,
      () =>
        at(mutual(), {
          ssl: ssl({ keystore: { path: ca.issue().pkcs12File("k"), password: "x" } }),
        }),
    ],
    [
      /another server, which is not sent the credentials/,
      false,
      async () => {
        const location = (await registry()).url;
        const server = httpServer((_, response) => response.writeHead(302, { location }).end());
        return at(server, { credentials: { username: "u", password: "p" } });
      },
    ],
  ]) {
    it(`is FAILED with ${cause}`, async () => {
      const [part] = Object.values(await sidecar.tryOut(await specOf()));
      assert.match(causeIn(part).message, cause);
      assert.deepEqual([part.state, causeIn(part).is_transient], ["FAILED", transient]);
    });
  }
});
