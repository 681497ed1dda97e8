import assert from "node:assert/strict";
import { importProperties } from "../../src/protocol/import/import";
import { imported } from "./imported";

const jaas = (module, options) => `org.example.${module} required ${options};`;
const plainLogin = jaas("PlainLoginModule", "username='app' password='app-secret'");
const sasl = "bootstrap.servers=b:9092\nsecurity.protocol=SASL_PLAINTEXT\n";
const tls = "bootstrap.servers=b:9092\nsecurity.protocol=SSL\n";

describe("Importing a framework's file", () => {
  for (const [framework, text] of Object.entries({
    "Spring Boot": `spring.kafka.bootstrap-servers=b:9092
      spring.kafka.properties.security.protocol=SASL_PLAINTEXT
      spring.kafka.properties.sasl.mechanism=PLAIN
      spring.kafka.properties.sasl.jaas.config=${plainLogin}`,
    "Spring Boot, for a consumer and in brackets": `spring.kafka.consumer.bootstrapServers=b:9092
      spring.kafka.security.protocol=SASL_PLAINTEXT
      spring.kafka.properties[sasl.mechanism]=PLAIN
      spring.kafka.consumer.properties[sasl.jaas.config]=${plainLogin}`,
    "Spring Cloud Stream": `spring.cloud.stream.kafka.binder.brokers=b:9092
      spring.cloud.stream.kafka.binder.configuration.security.protocol=SASL_PLAINTEXT
      spring.cloud.stream.kafka.binder.configuration.sasl.mechanism=PLAIN
      spring.cloud.stream.kafka.binder.configuration.sasl.jaas.config=${plainLogin}`,
    "Quarkus, with a profile": `%prod.kafka.bootstrap.servers=b:9092
      %prod.kafka.security.protocol=SASL_PLAINTEXT
      kafka.sasl.mechanism=PLAIN
      kafka.sasl.jaas.config=${plainLogin}`,
    "a container's variables": `KAFKA_BOOTSTRAP_SERVERS=b:9092
      KAFKA_SECURITY_PROTOCOL=SASL_PLAINTEXT
      KAFKA_SASL_MECHANISM=PLAIN
      KAFKA_SASL_JAAS_CONFIG=${plainLogin}`,
  })) {
    it(`reads ${framework}`, () => {
      const { kafka_cluster, ignored } = imported(`${text}\nserver.port=8080`);
      const credentials = { username: "app", password: "app-secret" };
      assert.deepEqual(kafka_cluster, { bootstrap_servers: "b:9092", credentials, ssl: false });
      assert.deepEqual(ignored, ["server.port"]);
    });
  }

  it("reads Spring Boot's stores, and refuses one on the class path", () => {
    const text = (location) => `spring.kafka.bootstrap-servers=b:9092
      spring.kafka.security.protocol=SSL
      spring.kafka.ssl.trust-store-location=${location}`;
    assert.deepEqual(imported(text("file:/ca.jks")).kafka_cluster.ssl.truststore, {
      path: "/ca.jks",
    });
    assert.match(importProperties(text("classpath:ca.jks")).problems[0].detail, /class path/);
  });

  it("does not choose between two clusters", () => {
    const { problems } = importProperties("east.bootstrap.servers=a:1\nwest.bootstrap.servers=b:1");
    assert.match(problems[0].detail, /two clusters, in east.* and west/);
  });
});

describe("Importing Strimzi's OAuth options", () => {
  const client =
    'oauth.client.id="app" oauth.client.secret="s3" oauth.token.endpoint.uri="https://login/t"';
  const file = (options) =>
    `${sasl}sasl.mechanism=OAUTHBEARER\nsasl.jaas.config=${jaas("OAuthBearerLoginModule", `${client} ${options}`)}`;
  const credentials = { tokens_url: "https://login/t", client_id: "app", client_secret: "s3" };

  it("keeps the audience and the issuer's trust store, and lists every other option", () => {
    const { kafka_cluster, ignored } = imported(
      file(
        `oauth.audience="kafka" oauth.access.token.is.jwt="false" oauth.ssl.truststore.location="idp.p12" oauth.ssl.truststore.password="changeit" oauth.ssl.truststore.type="PKCS12" oauth.read.timeout.seconds=""`,
      ),
    );
    assert.deepEqual(kafka_cluster.credentials, {
      ...credentials,
      audience: "kafka",
      truststore: { path: "idp.p12", password: "changeit", type: "PKCS12" },
    });
    assert.deepEqual(ignored, ["oauth.access.token.is.jwt", "oauth.read.timeout.seconds"]);
  });

  for (const option of [
    "oauth.password.grant.username",
    "oauth.refresh.token",
    "oauth.access.token",
  ]) {
    it(`refuses ${option} by name, and does not log in as the client`, () => {
      const [{ detail }] = importProperties(file(`${option}="MARKER"`)).problems;
      assert.ok(detail.includes(`has ${option}, which is not supported`), detail);
      assert.doesNotMatch(detail, /MARKER/);
    });
  }
});

describe("Importing Kerberos", () => {
  const locate = (path) => `/files/${path}`;
  const java = (options) => `sasl.jaas.config=${jaas("Krb5LoginModule", options)}`;
  const keytab = { principal: "alice@R", keytab_path: "/files/a.keytab", service_name: "kafka" };

  for (const [name, lines, credentials, ignored = []] of [
    [
      "Java's keytab",
      java('useKeyTab=true storeKey=true keyTab="a.keytab" principal="alice@R"'),
      keytab,
      ["storeKey"],
    ],
    ["Java's ticket cache", java('useTicketCache=true serviceName="mq"'), { service_name: "mq" }],
    [
      "librdkafka's keytab",
      "sasl.kerberos.keytab=a.keytab\nsasl.kerberos.principal=alice@R",
      keytab,
    ],
  ]) {
    it(`reads ${name}`, () => {
      const result = imported(sasl + lines, { locate });
      assert.deepEqual([result.kafka_cluster.credentials, result.ignored], [credentials, ignored]);
    });
  }
});

describe("An imported value", () => {
  it("may be a listener's name and an address", () => {
    assert.deepEqual(imported("bootstrap.servers=PLAINTEXT_HOST://b:9092").kafka_cluster, {
      bootstrap_servers: "b:9092",
      ssl: false,
    });
  });

  it("may be a certificate and a key, in two files or as PEM text on one line", () => {
    const keystoreOf = (lines) => imported(tls + lines).kafka_cluster.ssl.keystore;
    assert.deepEqual(keystoreOf("ssl.certificate.location=a.crt\nssl.key.location=a.key"), {
      path: "a.crt",
      key_path: "a.key",
    });
    const pem = (label) => `-----BEGIN ${label}----- AAAA -----END ${label}-----`;
    const certificates = pem("CERTIFICATE");
    const key = pem("PRIVATE KEY");
    assert.deepEqual(
      keystoreOf(`ssl.keystore.certificate.chain=${certificates}\nssl.keystore.key=${key}`),
      { certificates, key },
    );
  });

  it("is a placeholder only as a whole, where it is a password", () => {
    for (const password of ["a${b}c", "{{a}}b", "a<b>"]) {
      const text = `${sasl}sasl.mechanism=PLAIN\nsasl.username=app\nsasl.password=${password}`;
      assert.equal(imported(text).kafka_cluster.credentials.password, password);
    }
  });

  it("loses its quotes, unless it is a password and the only one that has them", () => {
    const file = (quote) => `bootstrap.servers=${quote}b:9092${quote}
      security.protocol=${quote}SASL_SSL${quote}
      sasl.mechanisms=${quote}PLAIN${quote}
      sasl.username=${quote}app${quote}
      sasl.password="secret"
      enable.ssl.certificate.verification=${quote}true${quote}`;
    const expected = (password) => ({
      bootstrap_servers: "b:9092",
      credentials: { username: "app", password },
      ssl: true,
    });
    assert.deepEqual(imported(file('"')).kafka_cluster, expected("secret"));
    assert.deepEqual(imported(file("")).kafka_cluster, expected('"secret"'));
  });

  it("may be a registry's URL with a password that is not escaped", () => {
    for (const password of ["p@ss", "p/a#ss", "100%", "12/34"]) {
      const { schema_registry } = imported(`schema.registry.url=http://u:${password}@r:8081/sr`);
      assert.deepEqual(schema_registry, {
        uri: "http://r:8081/sr",
        credentials: { username: "u", password },
      });
    }
  });

  it("may be a registry's URL with an @ in its path", () => {
    for (const uri of ["http://r/a@b", "http://r:8081/@team/sr"]) {
      assert.deepEqual(imported(`schema.registry.url=${uri}`).schema_registry, { uri });
    }
  });

  it("is said to be unused, where it is a login and security.protocol is missing", () => {
    const { value } = importProperties(`bootstrap.servers=b:1\nsasl.jaas.config=${plainLogin}`);
    assert.match(value.warnings.join(), /login was not used, because security.protocol/);
  });
});
