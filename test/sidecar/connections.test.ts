import assert from "node:assert/strict";
import { share } from "../support/cleanup";
import { closedPort } from "../support/servers";
import { startSidecar } from "../support/sidecar";
import { basic, registry, restProxy } from "../support/stand-ins";
import { becomes } from "../support/wait";

describe("The connection routes", () => {
  it("create, list, read, replace, patch and delete", async () => {
    const [{ add, get, ok, call, url, reaches, events }, { url: uri }] = [
      await startSidecar(),
      await registry(),
    ];
    const received = await events();
    const spec = { id: "a/b é", name: "One", type: "DIRECT", schema_registry: { uri } };
    const id = encodeURIComponent(spec.id);
    assert.deepEqual(await add({ ...spec, unknown: 1 }), {
      ...{ api_version: "gateway/v1", kind: "Connection", id: spec.id, spec },
      metadata: { self: `${url}/gateway/v1/connections/${id}` },
      status: { schema_registry: { state: "ATTEMPTING" }, authentication: { status: "NO_TOKEN" } },
    });
    assert.equal((await call("POST", "/connections", spec)).body.code, "conflict");
    await reaches(id, "schema_registry", "SUCCESS");
    const list = await get("/connections");
    assert.deepEqual([list.metadata.total_size, list.data], [1, [await get(`/connections/${id}`)]]);
    await becomes(() => received.at(-1), { name: "connections", body: list });

    const replaced = await ok("PUT", `/connections/${id}`, {
      ...spec,
      name: "Two",
      schema_registry: { uri, id: "r" },
    });
    assert.equal(replaced.status.schema_registry.state, "ATTEMPTING");
    const patched = await ok("PATCH", `/connections/${id}`, { schema_registry: { id: null } });
    assert.deepEqual(patched.spec, { ...spec, name: "Two" });

    assert.equal((await call("DELETE", `/connections/${id}`)).status, 204);
    for (const method of ["GET", "DELETE"])
      assert.equal((await call(method, `/connections/${id}`)).status, 404);
  });

  it("give a missing id a UUID, and store nothing in a dry run", async () => {
    const [{ add, tryOut, get, call }, { url: uri }] = [await startSidecar(), await closedPort()];
    assert.equal((await tryOut({ schema_registry: { uri } })).schema_registry.state, "FAILED");
    const unsure = await call("POST", "/connections?dry_run=yes", {
      name: "n",
      type: "DIRECT",
      schema_registry: { uri },
    });
    assert.deepEqual([unsure.status, (await get("/connections")).data], [400, []]);
    assert.match((await add({ schema_registry: { uri } })).id, /^[\da-f-]{36}$/);
  });

  it("take a Local connection as Confluent's extension sends it", async () => {
    const [{ tryOut }, proxy, { url: uri }] = [
      await startSidecar(),
      await restProxy(),
      await registry(),
    ];
    const local_config = { "kafka-rest-uri": proxy.url, "schema-registry-uri": "" };
    const status = await tryOut({ type: "LOCAL", local_config, schema_registry: { uri } });
    assert.deepEqual(
      [status.kafka_cluster.state, status.schema_registry.state],
      ["SUCCESS", "SUCCESS"],
    );
  });

  it("import a client's properties, and store nothing of a file that is refused", async () => {
    const [{ ok, call, get, reaches, transcript }, server] = [
      await startSidecar(),
      await registry(),
    ];
    server.authorization = basic("app", "MARKER:1");
    const file = (info) =>
      `schema.registry.url=${server.url}\nbasic.auth.user.info=${info}\nacks=all`;
    const refused = await call("POST", "/connections/import", {
      properties: file("MARKER:{{ SECRET }}"),
    });
    assert.deepEqual(
      [refused.status, refused.body.errors[0].source],
      [400, "basic.auth.user.info"],
    );
    assert.deepEqual((await get("/connections")).data, []);

    const { spec, ignored } = await ok("POST", "/connections/import", {
      properties: file("app:MARKER:1"),
      name: "Mine",
    });
    assert.deepEqual(
      [spec.name, spec.schema_registry.credentials, ignored],
      ["Mine", { username: "app", password: "********" }, ["acks"]],
    );
    await reaches(spec.id, "schema_registry", "SUCCESS");
    assert.doesNotMatch(transcript.join(), /MARKER/);
  });

  it("give the client properties, with the address tidied and the secrets masked", async () => {
    const [{ add, get }, { address, url }] = [await startSidecar(), await closedPort()];
    await add({
      id: "c",
      kafka_cluster: {
        bootstrap_servers: ` SASL_SSL://${address} , `,
        credentials: {
          hash_algorithm: "SCRAM_SHA_512",
          scram_username: "app",
          scram_password: "s",
        },
      },
      schema_registry: { uri: `${url}/sr/`, credentials: { api_key: "key", api_secret: "s" } },
    });
    assert.deepEqual(await get("/connections/c/client-config"), {
      kafka: {
        "bootstrap.servers": address,
        "security.protocol": "SASL_SSL",
        "sasl.mechanism": "SCRAM-SHA-512",
        "sasl.jaas.config":
          'org.apache.kafka.common.security.scram.ScramLoginModule required username="app" password="********";',
      },
      schema_registry: {
        "schema.registry.url": `${url}/sr`,
        "basic.auth.credentials.source": "USER_INFO",
        "basic.auth.user.info": "key:********",
      },
    });
  });
});

describe("A bad spec gets a 400 that names the field, and changes nothing:", () => {
  let sidecar, stored, address;
  share(async () => {
    sidecar = await startSidecar();
    address = (await closedPort()).address;
    stored = (await sidecar.add({ id: "c", kafka_cluster: { bootstrap_servers: address } })).spec;
  });

  const kafka = (fields) => ({ kafka_cluster: fields });
  const servers = (text, cause, more) => [
    kafka({ bootstrap_servers: text, ...more }),
    "kafka_cluster.bootstrap_servers",
    cause,
  ];
  const credentials = (given, field, cause) => [
    kafka({ credentials: given }),
    `kafka_cluster.credentials${field}`,
    cause,
  ];

  for (const [patch, source, cause] of [
    [{ name: " " }, "name", /must not be empty/],
    [{ name: "n".repeat(65) }, "name", /at most 64/],
    [{ name: "a\ud83d" }, "name", /half a character/],
    [{ id: "other" }, "id", /cannot change/],
    [{ type: "LOCAL" }, "type", /cannot change/],
    [{ local_config: {} }, "local_config", /only for a LOCAL/],
    [kafka(null), "kafka_cluster", /or schema_registry is required/],
    servers("127.0.0.1", /needs a port/),
    servers("127.0.0.1:1,127.0.0.1:70000", /1 to 65535 \(address 2\)/),
    servers("::1:9", /brackets/),
    servers("http://127.0.0.1:1", /prefix/),
    servers("SSL://127.0.0.1:1,PLAINTEXT://127.0.0.1:1", /mixes TLS and plaintext/),
    servers("PLAINTEXT://127.0.0.1:1", /says plaintext .* ssl is on/, { ssl: true }),
    servers("user:password@127.0.0.1:1", /must not hold a user name/),
    credentials({ username: "u" }, ".password", /is required/),
    credentials({ username: "u", password: "********" }, ".password", /no secret is stored/),
    credentials({ username: "u", api_secret: "s" }, "", /Give one kind/),
    credentials({ access_token: "t" }, "", /must be username and password/),
    credentials({ keytab_path: "k" }, ".principal", /is required with a keytab/),
    credentials({ principal: "p", service_name: "kafka/b" }, ".service_name", /first part/),
    servers("127.0.0.1:1,".repeat(400), /at most 4096/),
    [
      { schema_registry: { uri: "http://127.0.0.1:1,http://u:p@127.0.0.1:2" } },
      "schema_registry.uri",
      /user name or password \(address 2\)/,
    ],
    [kafka({ ssl: "true" }), "kafka_cluster.ssl", /true or false/],
    [{ schema_registry: { uri: "127.0.0.1:1" } }, "schema_registry.uri", /http:\/\/ or https:\/\//],
  ]) {
    it(JSON.stringify(patch).slice(0, 110), async () => {
      const { status, body } = await sidecar.call("PATCH", "/connections/c", patch);
      assert.deepEqual([status, body.code, body.errors[0].source], [400, "invalid_input", source]);
      assert.match(body.errors[0].detail, cause);
      assert.deepEqual((await sidecar.get("/connections/c")).spec, stored);
    });
  }

  it("several problems at once", async () => {
    const spec = {
      type: "CCLOUD",
      ccloud_config: { organization_id: "short" },
      kafka_cluster: { bootstrap_servers: address },
    };
    const { body } = await sidecar.call("POST", "/connections", spec);
    assert.deepEqual(
      body.errors.map(({ source }) => source),
      ["name", "ccloud_config.organization_id", "kafka_cluster"],
    );
  });
});
