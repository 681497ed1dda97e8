import assert from "node:assert/strict";
import sinon from "sinon";
import { answersFrom, problemWith, specFrom, withAnswer } from "../../src/app/connections/answers";
import { findExposures } from "../../src/app/connections/exposure";
import { layOutJson } from "../../src/app/connections/json-layout";
import { LossWatch } from "../../src/app/connections/losses";
import { fromPropertiesFile, toPropertiesFile } from "../../src/app/connections/properties-file";
import { savedConnections } from "../../src/app/connections/saved";
import { ConnectionStore } from "../../src/app/connections/store";
import { describeConnection, describeParts, unusedName } from "../../src/app/connections/wording";
import { parseSpec } from "../../src/protocol/connection-spec";
import { maskSecrets, revealSecrets } from "../../src/protocol/secret";
import { memoryDisk } from "../support/disk";

const login = (password) => ({
  name: "Staging",
  type: "DIRECT",
  kafka_cluster: {
    bootstrap_servers: "b:9092",
    ssl: false,
    credentials: { username: "app", password },
  },
});

describe("The connection store", () => {
  function open() {
    const kept = new Map();
    const secrets = {
      get: async (key) => kept.get(key),
      store: async (key, value) => kept.set(key, value),
      delete: async (key) => kept.delete(key),
    };
    const store = new ConnectionStore(memoryDisk().open().open(savedConnections), secrets);
    const password = async () =>
      (await store.secretsOf(store.records.entries.get("id")))[
        "kafka_cluster.credentials.password"
      ];
    return {
      store,
      kept,
      secrets,
      password,
      save: (secret) => store.save("id", parseSpec(login(secret)).value),
    };
  }

  it("keeps a secret in the secret storage alone, and only for as long as it is needed", async () => {
    const { store, kept, password, save } = open();
    await save("first");
    await save("second");
    assert.deepEqual([await password(), kept.size], ["second", 1]);
    assert.doesNotMatch(JSON.stringify([...store.records.entries]), /second/);
    await store.delete("id");
    assert.equal(kept.size, 0);
  });

  for (const [name, breakIt] of Object.entries({
    record: ({ store }) => sinon.stub(store.records, "put"),
    secret: ({ secrets }) => sinon.stub(secrets, "store"),
  })) {
    it(`leaves the old connection whole if the new ${name} cannot be saved`, async () => {
      const opened = open();
      await opened.save("first");
      breakIt(opened).rejects(new Error("Full"));
      await assert.rejects(opened.save("second"), /Full/);
      assert.deepEqual([await opened.password(), opened.kept.size], ["first", 1]);
    });
  }
});

describe("The guided flow", () => {
  const mutual = {
    verify_hostname: false,
    truststore: { path: "/ca.jks", password: "t" },
    keystore: { path: "/me.p12", password: "k", key_password: "own" },
  };
  const scram = {
    hash_algorithm: "SCRAM_SHA_256",
    scram_username: "u",
    scram_password: " spaces count ",
  };
  const oauth = {
    tokens_url: "https://login.example.com/t",
    client_id: "c",
    client_secret: "s",
    scope: "a b",
    audience: "kafka",
    truststore: { path: "/issuer.p12", password: "i" },
    connect_timeout_millis: 5000,
  };
  const pem = (label) => `-----BEGIN ${label}-----\nAAAA\n-----END ${label}-----\n`;
  const certificates = pem("CERTIFICATE");
  const key = pem("PRIVATE KEY");

  for (const spec of [
    login("p"),
    {
      name: "n",
      type: "DIRECT",
      kafka_cluster: { bootstrap_servers: "b:1", ssl: { verify_hostname: false } },
    },
    { name: "n", type: "LOCAL", local_config: { "kafka-rest-uri": "http://localhost:1" } },
    { name: "n", type: "CCLOUD", ccloud_config: { credentials: { access_token: "t" } } },
    {
      name: "n",
      type: "DIRECT",
      kafka_cluster: { bootstrap_servers: "b:1", ssl: mutual, credentials: scram },
      schema_registry: { uri: "https://r.example.com", ssl: true, credentials: oauth },
    },
    ...[
      { credentials: { service_name: "kafka" }, ssl: false },
      { credentials: { principal: "a@B", keytab_path: "/a.keytab", service_name: "k" }, ssl: true },
      { ssl: { truststore: { path: "/cas" }, keystore: { path: "/a.crt", key_path: "/a.key" } } },
      { ssl: { truststore: { certificates }, keystore: { certificates, key, type: "PEM" } } },
      { ssl: { truststore: { path: "/ca", type: "JKS" } }, client_id_suffix: "-mine" },
    ].map((cluster) => ({
      name: "n",
      type: "DIRECT",
      kafka_cluster: { bootstrap_servers: "b:1", ...cluster },
      schema_registry: { id: "lsrc-1", uri: "https://r.example.com", ssl: true },
    })),
  ]) {
    it(`gives back the same ${spec.type} spec, secrets and all, if no answer is changed`, () => {
      const { value } = parseSpec(spec);
      const edited = parseSpec(
        specFrom(answersFrom(maskSecrets(value)), revealSecrets(value)),
      ).value;
      assert.deepEqual(
        [maskSecrets(edited), revealSecrets(edited)],
        [maskSecrets(value), revealSecrets(value)],
      );
    });
  }

  it("validates one answer by the sidecar's rules", () => {
    const key = "kafka_cluster.bootstrap_servers";
    const problem = (text) => problemWith({ key }, { type: "DIRECT", [key]: text }, {});
    assert.match(problem("broker"), /^This needs a port/);
    assert.equal(problem("broker:9092, "), undefined);
  });

  it("takes a list of managed brokers that is longer than 256 characters", () => {
    const key = "kafka_cluster.bootstrap_servers";
    const brokers = [1, 2, 3, 4].map((n) => `b-${n}.${"cluster".repeat(8)}.example.com:9096`);
    assert.equal(problemWith({ key }, { type: "DIRECT", [key]: brokers.join() }, {}), undefined);
  });

  it("wants a principal only beside a keytab", () => {
    const principal = { key: "kafka_cluster.credentials.principal", optional: true };
    const answers = { ...answersFrom(login("p")), "?kafka_cluster.auth": "kerberos" };
    const withKeytab = { ...answers, "kafka_cluster.credentials.keytab_path": "/a.keytab" };
    assert.equal(problemWith(principal, answers, {}), undefined);
    assert.equal(problemWith(principal, withKeytab, {}), "This is required with a keytab.");
  });

  it("drops a store's imported type when it is given another file", () => {
    const ssl = { truststore: { path: "/ca.jks", type: "JKS" } };
    const answers = answersFrom({
      type: "DIRECT",
      kafka_cluster: { bootstrap_servers: "b:1", ssl },
    });
    const changed = withAnswer(answers, "kafka_cluster.ssl.truststore.path", "/ca.pem");
    assert.deepEqual(specFrom(changed).kafka_cluster.ssl.truststore, { path: "/ca.pem" });
  });

  it("knows where an edit would newly send a stored secret", () => {
    const { value } = parseSpec({
      name: "n",
      type: "DIRECT",
      kafka_cluster: { bootstrap_servers: "a:1,b:1", credentials: scram },
      schema_registry: { uri: "https://r.example.com", credentials: oauth },
    });
    const before = answersFrom(maskSecrets(value));
    const servers = "kafka_cluster.bootstrap_servers";
    for (const [change, expected] of [
      [{ name: "Renamed", [servers]: "B:1, a:1" }, []],
      [{ [servers]: "a:1,c:1" }, ["to c:1"]],
      [{ [servers]: "c:1", "kafka_cluster.credentials.scram_password": "typed" }, []],
      [{ [servers]: "c:1", "?kafka_cluster.auth": "none" }, []],
      [{ "?kafka_cluster.tls": "none" }, ["without TLS"]],
      [{ "schema_registry.uri": "https://r.example.com/apis" }, []],
      [{ "schema_registry.uri": "http://r.example.com" }, ["without TLS"]],
      [{ "schema_registry.uri": "https://s.example.com" }, ["to s.example.com"]],
      [{ "schema_registry.credentials.tokens_url": "https://t.example.com" }, ["to t.example.com"]],
    ]) {
      const exposures = findExposures(before, { ...before, ...change });
      assert.deepEqual(
        exposures.map(({ where }) => where),
        expected,
        JSON.stringify(change),
      );
    }
  });

  it("lets a plaintext connection be given an address that says TLS", () => {
    const key = "kafka_cluster.bootstrap_servers";
    assert.equal(
      problemWith({ key }, { ...answersFrom(login("p")), [key]: "SASL_SSL://b:9093" }, {}),
      undefined,
    );
  });
});

describe("A connection's description", () => {
  it("has its first address and its type", () => {
    const specs = [
      login("p"),
      { type: "DIRECT", kafka_cluster: { bootstrap_servers: "SSL://a:1, SSL://b:1" } },
      { type: "LOCAL", local_config: { "schema-registry-uri": "http://localhost:8081/apis" } },
      { type: "CCLOUD" },
    ];
    assert.deepEqual(
      specs.map((spec) => describeConnection({ spec })),
      ["b:9092 · Direct", "a:1 · Direct", "localhost:8081 · Local", "Confluent Cloud"],
    );
  });

  it("has a suggested name that no other has, within the limit", () => {
    const long = "x".repeat(64);
    assert.equal(unusedName("host", ["other"]), "host");
    assert.equal(unusedName("host", ["host", "host (2)"]), "host (3)");
    assert.equal(unusedName(long, [long]), `${"x".repeat(60)} (2)`);
  });

  it("begins with the part that fails", () => {
    const schema_registry = { state: "FAILED", errors: { sign_in: { message: "Refused." } } };
    assert.deepEqual(describeParts({ kafka_cluster: { state: "SUCCESS" }, schema_registry }), [
      "Schema Registry: failed · Refused.",
      "Kafka: connected",
    ]);
  });
});

describe("Reporting a lost connection", () => {
  function losses(states, stepMs = 15_000) {
    const watch = new LossWatch();
    return states.flatMap((step, at) => {
      const [state, revision = "1"] = step.split(" ");
      const connection = {
        id: "id",
        name: "Staging",
        revision,
        status: { kafka_cluster: { state } },
      };
      return watch
        .observe([connection], at * stepMs)
        .map(({ expired }) => `${at}${expired ? " expired" : ""}`);
    });
  }

  it("says nothing of one that never worked", () => {
    assert.deepEqual(losses(["ATTEMPTING", "FAILED", "FAILED"]), []);
  });

  it("reports a loss once, and refused credentials once", () => {
    assert.deepEqual(losses(["ATTEMPTING", "SUCCESS", "FAILED", "FAILED", "EXPIRED", "EXPIRED"]), [
      "2",
      "4 expired",
    ]);
  });

  it("does not nag about one that comes and goes", () => {
    const flapping = ["ATTEMPTING", "SUCCESS", "FAILED", "SUCCESS", "FAILED"];
    assert.deepEqual([losses(flapping), losses(flapping, 3_600_000)], [["2"], ["2", "4"]]);
  });

  it("does not take an edit that fails for a loss", () => {
    assert.deepEqual(
      losses(["ATTEMPTING", "SUCCESS", "SUCCESS 2", "SUCCESS 2", "ATTEMPTING 2", "FAILED 2"]),
      [],
    );
  });
});

describe("Client properties", () => {
  it("are escaped as Java reads them", () => {
    const kafka = { "ssl.truststore.location": "C:\\zwölf\\ca.pem" };
    assert.equal(
      toPropertiesFile({ kafka }),
      "ssl.truststore.location=C:\\\\zw\\u00f6lf\\\\ca.pem\n",
    );
  });

  it("are read in the encoding that they mark", () => {
    const utf16 = () => Buffer.from("\ufeffa=zwölf", "utf16le");
    for (const bytes of [Buffer.from("\ufeffa=zwölf"), utf16(), utf16().swap16()]) {
      assert.equal(fromPropertiesFile(bytes), "a=zwölf");
    }
  });
});

describe("A tab's JSON", () => {
  it("stays small however deeply it nests, and keeps a long text whole", () => {
    const deep = "[".repeat(50_000) + JSON.stringify('a"'.repeat(2e6)) + "]".repeat(50_000);
    const laidOut = layOutJson(deep);
    assert.ok(laidOut.length < deep.length + 5000);
    assert.ok(laidOut.replace(/\s/g, "") === deep);
  });

  it("is indented, and keeps every digit", () => {
    const schema = { doc: 'a, "b": [ ]', fields: [{ default: 1, aliases: [] }, {}] };
    const long = (text) => text.replace("1", "9223372036854775807");
    assert.equal(
      layOutJson(long(JSON.stringify(schema))),
      `${long(JSON.stringify(schema, undefined, 2))}\n`,
    );
  });
});
