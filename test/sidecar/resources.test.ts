import assert from "node:assert/strict";
import { buildClientSchema, getIntrospectionQuery } from "graphql";
import { share } from "../support/cleanup";
import { closedPort, httpServer, reply } from "../support/servers";
import { startSidecar } from "../support/sidecar";
import { basic, issuer, jsonApi, registry, restProxy } from "../support/stand-ins";

const cluster = "/kafka/v3/clusters/local-cluster";

describe("A cluster's resources", () => {
  let sidecar, proxy, server;
  share(async () => {
    sidecar = await startSidecar({ SIGNALBOX_CHANNEL: "dogfood" });
    [proxy, server] = [await restProxy({ orders: 10 }), await registry(["a"])];
    const local_config = { "kafka-rest-uri": proxy.url, "schema-registry-uri": server.url };
    await sidecar.add({ id: "локально", type: "LOCAL", local_config });
    await sidecar.add({ id: "down", schema_registry: { uri: (await closedPort()).url } });
  });
  const local = encodeURIComponent("локально");
  const connect = async (uri, credentials) =>
    (await sidecar.add({ schema_registry: { uri, credentials } })).id;

  it("are in GraphQL once their check has succeeded", async () => {
    for (const part of ["kafka_cluster", "schema_registry"])
      await sidecar.reaches(local, part, "SUCCESS");
    const { data } = await sidecar.graphql(
      `query ($id: String!) {
        down: directConnectionById(id: $id) { type kafkaCluster { id } schemaRegistry { id } }
        absent: directConnectionById(id: "absent") { id }
        localConnections {
          kafkaCluster { id bootstrapServers uri kafkaRestHostName }
          schemaRegistry { uri connectionId }
        }
      }`,
      { id: "down" },
    );
    const kafkaCluster = {
      id: "local-cluster",
      bootstrapServers: "broker.invalid:19092",
      uri: proxy.url,
      kafkaRestHostName: "127.0.0.1",
    };
    assert.deepEqual(data, {
      down: { type: "DIRECT", kafkaCluster: null, schemaRegistry: null },
      absent: null,
      localConnections: [
        { kafkaCluster, schemaRegistry: { uri: server.url, connectionId: "локально" } },
      ],
    });
  });

  it("answer introspection, and tell a mistake in a query as GraphQL does", async () => {
    const schema = buildClientSchema((await sidecar.graphql(getIntrospectionQuery())).data);
    assert.ok(schema.getQueryType().getFields().directConnections);
    assert.match((await sidecar.graphql("{ nothing }")).errors[0].message, /Cannot query field/);
    assert.match((await sidecar.graphql("{")).errors[0].message, /Syntax Error/);
  });

  const doubling = Array.from(
    { length: 40 },
    (_, n) => `fragment f${n} on Query { ...f${n + 1} ...f${n + 1} }`,
  ).join(" ");
  for (const [name, query, cause] of [
    ["is long", `{ __typename }${" ".repeat(20_000)}`, /16,384 characters/],
    ["is deep", "{a".repeat(21) + "}".repeat(21), /20 levels/],
    ["would overflow the parser", `{a(b:${"[".repeat(9000)})}`, /1,000 brackets/],
    ["doubles through fragments", `{ ...f0 } ${doubling}`, /500 fields/],
    ["doubles through unused fragments", `{ __typename } ${doubling}`, /500 fields/],
    ["is not text", 7, /must be text/],
  ]) {
    it(`refuse a query that ${name}`, async () => {
      const { status, body } = await sidecar.call("POST", "/graphql", { query });
      assert.deepEqual([status, body.errors[0].source], [400, "query"]);
      assert.match(body.errors[0].detail, cause);
    });
  }

  it("come from Confluent Local's proxy, a partition with no leader too", async () => {
    const read = async (path) => (await sidecar.resource(local, cluster + path)).body;
    assert.equal((await read("")).controller.related, `${sidecar.url}${cluster}/brokers/1`);
    assert.deepEqual((await read("/topics")).data, [await read("/topics/orders")]);
    const { data } = await read("/topics/orders/partitions");
    assert.deepEqual(
      data.map(({ partition_id }) => partition_id),
      [...Array(10).keys()],
    );
    assert.deepEqual(
      data
        .slice(0, 2)
        .map((one) => [one.leader?.related.split("/").at(-1), one.in_sync_replica_ids]),
      [
        ["1", [1]],
        [undefined, []],
      ],
    );
  });

  it("need a connection that has them, GET, and their feature", async () => {
    for (const path of ["/subjects", "/schemas/types", cluster, `${cluster}/topics/orders`]) {
      const status = async (id, method) => (await sidecar.resource(id, path, method)).status;
      const statuses = [
        await status(),
        await status("absent"),
        await status(local, "DELETE"),
        await status(local),
      ];
      await sidecar.ok("PUT", "/features/overrides", {
        user: { topicBrowser: false, subjectBrowser: false },
      });
      statuses.push(await status(local));
      await sidecar.ok("DELETE", "/features/overrides");
      const headers = { "x-connection-id": local, connection: "close" };
      statuses.push((await fetch(sidecar.url + path, { headers })).status);
      assert.deepEqual(statuses, [400, 404, 405, 200, 403, 401], path);
    }
    assert.equal((await sidecar.resource(local, `${cluster}/topics/absent`)).status, 404);
    assert.equal((await sidecar.resource("down", cluster)).status, 404);
    assert.match((await sidecar.resource("down", "/subjects")).body.errors[0].detail, /refused/);
  });

  it("are fetched with the connection's credentials, and only below the registry's base", async () => {
    const guarded = await jsonApi({
      "/sr/subjects?limit=1": [],
      "/sr/subjects/a%2Fb/versions?deleted=true": [1],
    });
    guarded.authorization = basic("app", "secret");
    const id = await connect(`${guarded.url}/sr`, { username: "app", password: "secret" });
    await sidecar.reaches(id, "schema_registry", "SUCCESS");
    assert.deepEqual(
      (await sidecar.resource(id, "/subjects/a%2Fb/versions?deleted=true")).body,
      [1],
    );
    const absent = await sidecar.resource(id, "/subjects/absent");
    assert.deepEqual([absent.status, absent.body], [404, {}]);
    for (const dots of [
      "../..",
      "%2e%2E/.%2e",
      "a\\..\\..\\..",
      "..%2F..",
      "..;/..;",
      "%252e%252e",
    ]) {
      assert.equal((await sidecar.resource(id, `/subjects/${dots}/admin`)).status, 400, dots);
    }
    assert.equal(guarded.requests.length, 3);
    assert.ok(!JSON.stringify(guarded.requests).includes(sidecar.token));
  });

  it("hold no secret that the registry repeats", async () => {
    const [echoing, password] = [await registry(), 'MARKER="<é>'];
    const id = await connect(echoing.url, { username: "app", password });
    await sidecar.reaches(id, "schema_registry", "SUCCESS");
    const header = basic("app", Buffer.from(password).toString("latin1"));
    for (const [status, said, shown] of [
      [401, `{"message": "Not ${header}="}`, /"Not Basic \*{8}=+"/],
      [
        500,
        '{"code": 5, "message": "MARKER\\u003d\\"<\\u00e9>!"}',
        /^{"code":5,"message":"\*{8}!"}$/,
      ],
      [400, `Bad ${encodeURIComponent(password)}`, /^Bad \*{8}$/],
      [403, "<p>MARKER=&quot;&lt;é&gt;</p>", /^\*{8}$/],
      [200, `["${header}"]`, /Basic \*{8}/],
    ]) {
      echoing.answer = (_, response) =>
        response.writeHead(status, { "content-type": "text/plain" }).end(said);
      const relayed = await sidecar.resource(id, "/subjects");
      assert.equal(relayed.status, status);
      assert.match(relayed.text, shown);
    }
  });

  it("are fetched with a new token when the kept one is refused", async () => {
    const guarded = Object.assign(await registry(["a"]), { authorization: "Bearer first" });
    const { url: tokens_url } = await issuer("s", () => guarded.authorization.split(" ")[1]);
    const id = await connect(guarded.url, { tokens_url, client_id: "app", client_secret: "s" });
    await sidecar.reaches(id, "schema_registry", "SUCCESS");
    guarded.authorization = "Bearer second";
    assert.deepEqual((await sidecar.resource(id, "/subjects")).body, ["a"]);
  });

  for (const [name, pageOf] of Object.entries({
    pages: (all, offset) => all.slice(offset, offset + 2),
    "ignores the offset": (all) => all,
  })) {
    it(`include every subject of a registry that ${name}`, async () => {
      const all = [..."abcde"];
      const paging = await httpServer(({ url }, response) =>
        reply(response, 200, pageOf(all, Number(/offset=(\d+)/.exec(url)?.[1] ?? 0))),
      );
      const { data } = await sidecar.get(`/connections/${await connect(paging.url)}/subjects`);
      assert.deepEqual(
        data.map(({ name }) => name),
        all,
      );
    });
  }
});
