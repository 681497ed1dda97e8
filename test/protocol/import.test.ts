import assert from "node:assert/strict";
import fc from "fast-check";
import { importProperties } from "../../src/protocol/import/import";
import { holds } from "../support/seeded";
import { imported } from "./imported";

const sasl = (mechanism) =>
  `bootstrap.servers=b:9092\nsecurity.protocol=SASL_SSL\nsasl.mechanism=${mechanism}\n`;
const jaas = (options) =>
  `${sasl("PLAIN")}sasl.jaas.config=x.PlainLoginModule required ${options}\n`;
const tls = "bootstrap.servers=b:9092\nsecurity.protocol=ssl\n";
const registry = "schema.registry.url=https://r.example.com\n";

const cloud = `# Kafka
bootstrap.servers=pkc-1.example.com:9092
security.protocol=SASL_SSL
sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required \\
    username='KEY' \\
    password='a+b/c=';
sasl.mechanism=PLAIN
session.timeout.ms=45000
acks=all

schema.registry.url=https://psrc-1.example.com
basic.auth.credentials.source=USER_INFO
basic.auth.user.info=SR:s:t
`;

describe("Importing properties", () => {
  for (const [form, text] of Object.entries({
    "as written": cloud,
    "with Windows line ends and a byte-order mark": `\ufeff${cloud.replaceAll("\n", "\r\n")}`,
    "with old Mac line ends": cloud.replaceAll("\n", "\r"),
    "with spaces after each line": cloud.replaceAll("\n", "  \n"),
    "indented with no-break spaces": cloud.replace(/^ */gm, "\u00a0\u00a0"),
    "with colons and spaces between": cloud.replace(/^([\w.]+)=/gm, "$1 : "),
    "with a key given twice": `security.protocol=PLAINTEXT\n${cloud}`,
  })) {
    it(`reads a cloud snippet ${form}`, () => {
      assert.deepEqual(imported(text), {
        name: "pkc-1.example.com",
        type: "DIRECT",
        kafka_cluster: {
          bootstrap_servers: "pkc-1.example.com:9092",
          ssl: true,
          credentials: { username: "KEY", password: "a+b/c=" },
        },
        schema_registry: {
          uri: "https://psrc-1.example.com",
          ssl: true,
          credentials: { username: "SR", password: "s:t" },
        },
        ignored: ["session.timeout.ms", "acks"],
      });
    });
  }

  it("reads back any password through both layers of escapes", () => {
    const quoted = (text) => `"${text.replace(/["\\]/g, "\\$&")}"`;
    const escaped = (text) =>
      text.replace(/[^ -[\]-~]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
    const passwords = fc.string({ unit: fc.constantFrom(..."ab\"'\\;= /*#!:é😀"), minLength: 1 });
    holds(
      fc.property(passwords, (password) => {
        const text = jaas(escaped(`/* why */ username=app password = ${quoted(password)}; // end`));
        assert.deepEqual(imported(text).kafka_cluster.credentials, { username: "app", password });
      }),
    );
  });

  it("reads librdkafka's names, whose values have no escapes", () => {
    const text = String.raw`metadata.broker.list=SASL_SSL://b:9092
      sasl.mechanisms=scram-sha-256
      sasl.username=DOMAIN\tom
      sasl.password=a\nb
      ssl.ca.location=C:\new\ca.pem
      ssl.certificate.location=/me.pem
      ssl.key.location=/me.pem
      ssl.key.password=k
      ssl.endpoint.identification.algorithm=none`;
    assert.deepEqual(imported(text).kafka_cluster, {
      bootstrap_servers: "b:9092",
      credentials: {
        hash_algorithm: "SCRAM_SHA_256",
        scram_username: "DOMAIN\\tom",
        scram_password: "a\\nb",
      },
      ssl: {
        enabled: true,
        verify_hostname: false,
        truststore: { path: "C:\\new\\ca.pem" },
        keystore: { path: "/me.pem", key_password: "k" },
      },
    });
  });

  it("reads OAuth in either client's names, and lets the registry inherit it", () => {
    const common = `${sasl("OAUTHBEARER")}sasl.oauthbearer.token.endpoint.url=https://login/t\n${registry}bearer.auth.credentials.source=SASL_OAUTHBEARER_INHERIT\n`;
    const client = {
      tokens_url: "https://login/t",
      client_id: "c",
      client_secret: "s",
      scope: "a b",
    };
    for (const rest of [
      'sasl.jaas.config=M required clientId="c" clientSecret="s" scope="a b" extension_logicalCluster="lkc-1";',
      ["client.id=c", "client.secret=s", "scope=a b", "extensions=x=y,logicalCluster=lkc-1"]
        .map((line) => `sasl.oauthbearer.${line}\n`)
        .join(""),
    ]) {
      const { kafka_cluster, schema_registry } = imported(common + rest);
      assert.deepEqual(kafka_cluster.credentials, {
        ...client,
        ccloud_logical_cluster_id: "lkc-1",
      });
      assert.deepEqual(schema_registry.credentials, client);
    }
  });

  it("takes a registry's login out of its URL", () => {
    const { name, schema_registry } = imported(
      "schema.registry.url=http://u:p%40@r:1,http://u:p%40@s:1",
    );
    assert.deepEqual(
      [name, schema_registry],
      ["r", { uri: "http://r:1,http://s:1", credentials: { username: "u", password: "p@" } }],
    );
  });

  it("lists a line that is no key by its number, since it may be a secret", () => {
    const text =
      "bootstrap.servers=b:1\nMARKER+x==\nmarker\nmarker.of.mine\nsasl.password=MARKER\nlinger.ms=${later}";
    assert.deepEqual(imported(text).ignored, [
      "line 2",
      "line 3",
      "line 4",
      "sasl.password",
      "linger.ms",
    ]);
  });

  for (const [text, key, cure] of [
    ["MARKER", "properties", /sets bootstrap.servers or schema.registry.url/],
    [[...tls].join("\0"), "properties", /UTF-8/],
    [sasl(""), "sasl.mechanism", /missing, which means Kerberos.* Set it to PLAIN/],
    [sasl("MARKER"), "sasl.mechanism", /must be PLAIN/],
    [
      sasl("OAUTHBEARER") + "sasl.oauthbearer.client.id=c",
      "sasl.oauthbearer.token.endpoint.url",
      /client credentials/,
    ],
    [
      `${sasl("PLAIN")}sasl.jaas.config=a.Krb5LoginModule required;`,
      "sasl.jaas.config",
      /Kerberos/,
    ],
    [jaas("username='{{ KEY }}' password='MARKER';"), "sasl.jaas.config", /placeholder\. Put/],
    [jaas('username="u" password="${file:/MARKER:p}";'), "sasl.jaas.config", /placeholder/],
    [jaas('username="<API KEY>" password="MARKER";'), "sasl.jaas.config", /placeholder/],
    [jaas('username="u" password="********";'), "sasl.jaas.config", /the mask/],
    [jaas('username="u" password="MARKER\ufffd";'), "sasl.jaas.config", /UTF-8/],
    [jaas('username="u" password="MARKER;'), "sasl.jaas.config", /not closed/],
    [jaas("username=“u” password=“MARKER”;"), "sasl.jaas.config", /straight quotes/],
    [jaas('username="u"\n password="MARKER";'), "sasl.jaas.config", /must give the password/],
    [jaas('username="u" MARKER;'), "sasl.jaas.config", /one login module/],
    [jaas('username="u" password="MARKER" tokenauth=true;'), "sasl.jaas.config", /delegation/],
    ["bootstrap.servers={{ BROKER }}", "bootstrap.servers", /placeholder/],
    ["bootstrap.servers=u:MARKER@b:1", "bootstrap.servers", /must not hold a user name/],
    ["bootstrap.servers=b:1\nsecurity.protocol=MARKER", "security.protocol", /must be PLAINTEXT/],
    [`${tls}ssl.keystore.key=MARKER`, "ssl.keystore.key", /needs the key's certificate/],
    [`${tls}ssl.certificate.location=c`, "ssl.certificate.location", /needs its key/],
    [
      `${tls}enable.ssl.certificate.verification=false`,
      "enable.ssl.certificate.verification",
      /Name the CA/,
    ],
    [`${registry}basic.auth.user.info=MARKER`, "basic.auth.user.info", /user:password/],
    [
      `${registry}bearer.auth.credentials.source=STATIC_TOKEN`,
      "bearer.auth.credentials.source",
      /must be OAUTHBEARER/,
    ],
  ]) {
    it(`refuses by ${key}, with ${cure}`, () => {
      const { problems } = importProperties(text);
      assert.deepEqual(
        problems.map(({ source }) => source),
        [key],
      );
      assert.match(problems[0].detail, cure);
      assert.doesNotMatch(problems[0].detail, /MARKER/);
    });
  }

  it("reads a mebibyte of any one thing, wherever it is", () => {
    for (const unit of [..."\\ \n\"'<{*,/:a@", "${", "/*", "://", "a=b ", "x.y=1\n", "\\\n"]) {
      const filler = unit.repeat(2 ** 20 / unit.length);
      for (const start of [jaas("").trim(), "bootstrap.servers=a", "schema.registry.url=a", tls]) {
        assert.equal(typeof importProperties(`${start}${filler}.`).ok, "boolean");
      }
    }
  });
});
