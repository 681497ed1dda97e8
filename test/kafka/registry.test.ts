import assert from "node:assert/strict";
import { share } from "../support/cleanup";
import { causeIn, startSidecar } from "../support/sidecar";
import { startApicurio } from "./apicurio";

describe("Against a real registry (Apicurio),", () => {
  let origin, uri, sidecar;
  share(async () => {
    ({ origin, uri } = await startApicurio());
    sidecar = await startSidecar({ SIGNALBOX_CHANNEL: "dogfood" });
  });

  it("the check is SUCCESS, and the subjects are listed", async () => {
    const registered = await fetch(`${uri}subjects/orders-value/versions`, {
      method: "POST",
      headers: { "content-type": "application/vnd.schemaregistry.v1+json" },
      body: JSON.stringify({ schema: '{"type": "record", "name": "Order", "fields": []}' }),
    });
    assert.equal(registered.status, 200);
    await sidecar.add({ id: "c", schema_registry: { uri } });
    await sidecar.reaches("c", "schema_registry", "SUCCESS");
    assert.deepEqual((await sidecar.get("/connections/c/subjects")).data, [
      { name: "orders-value" },
    ]);
  });

  it("the registry's own replies are passed on, for any name of a subject", async () => {
    const subject = encodeURIComponent("shop/order é.proto");
    const schema = 'syntax = "proto3";\nmessage Order {}\n';
    const registered = await fetch(`${uri}subjects/${subject}/versions`, {
      method: "POST",
      headers: { "content-type": "application/vnd.schemaregistry.v1+json" },
      body: JSON.stringify({ schemaType: "PROTOBUF", schema }),
    });
    const { id } = await registered.json();
    await sidecar.add({ id: "relay", schema_registry: { uri } });
    for (const [path, status] of [
      ["subjects", 200],
      [`subjects/${subject}/versions/latest`, 200],
      [`schemas/ids/${id}`, 200],
      ["subjects/absent/versions/latest", 404],
    ]) {
      const [own, relayed] = [await fetch(uri + path), await sidecar.resource("relay", `/${path}`)];
      assert.deepEqual([relayed.status, relayed.body], [status, await own.json()]);
    }
    await sidecar.reaches("relay", "schema_registry", "SUCCESS");
    const { data } = await sidecar.graphql(
      '{ directConnectionById(id: "relay") { schemaRegistry { uri } } }',
    );
    assert.deepEqual(data.directConnectionById.schemaRegistry, { uri });
  });

  it("an address with no path, or with Apicurio's own API, is told the right path", async () => {
    for (const path of ["", "/apis/registry/v2"]) {
      const { schema_registry } = await sidecar.tryOut({ schema_registry: { uri: origin + path } });
      assert.equal(schema_registry.state, "FAILED");
      assert.match(causeIn(schema_registry).message, /Check the address.*\/apis\/ccompat\/v7/);
    }
  });
});
