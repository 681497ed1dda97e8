import assert from "node:assert/strict";
import { certificateAuthority } from "../support/certificates";
import { share } from "../support/cleanup";
import { httpServer, reply } from "../support/servers";
import { causeIn, startSidecar } from "../support/sidecar";
import { basic, jsonApi, registry } from "../support/stand-ins";

describe("The check of a registry", () => {
  let sidecar;
  share(async () => (sidecar = await startSidecar({ SIGNALBOX_CHANNEL: "dogfood" })));
  const check = async (schema_registry) =>
    (await sidecar.tryOut({ schema_registry })).schema_registry;

  /** `toUser` and `toOthers` are the statuses of `/schemas/types` and of `/subjects`. */
  function guarded(toUser, toOthers, error_code) {
    return httpServer(({ url, headers }, response) => {
      const isUser = headers.authorization === basic("app", "right");
      const status = (isUser ? toUser : toOthers)[url.startsWith("/subjects") ? 1 : 0];
      reply(response, status, status === 200 ? [] : { error_code });
    });
  }

  for (const [name, ...behaviour] of [
    ["serves its types to anyone", [200, 200], [200, 401]],
    ["serves its types to anyone, and answers a wrong password with 403", [200, 200], [200, 403]],
    ["lets the user read its types, and not list", [200, 403], [401, 401]],
    ["denies the user everything, with Confluent's code for that", [403, 403], [401, 401], 40301],
  ]) {
    it(`tells a right password from a wrong one where it ${name}`, async () => {
      const { url: uri } = await guarded(...behaviour);
      const withPassword = (password) => check({ uri, credentials: { username: "app", password } });
      assert.deepEqual(await withPassword("right"), { state: "SUCCESS" });
      assert.match(causeIn(await withPassword("wrong")).message, /credentials were refused/);
    });
  }

  it("says to check the path, and names Apicurio's, after a 404", async () => {
    const { url } = await jsonApi({});
    const { message } = causeIn(await check({ uri: `${url}/apis/registry/v2` }));
    assert.match(message, /HTTP 404\. Check the address's path.*\/apis\/ccompat\/v7/);
  });

  it("sends the key that the server's CA issued, wherever it is in the store", async () => {
    const serversCa = certificateAuthority();
    const clientsCa = certificateAuthority();
    const mutual = { ...serversCa.issue(), ca: clientsCa.cert, requestCert: true };
    const { url: uri } = await registry([], mutual);
    const identities = [serversCa, clientsCa, certificateAuthority()].map((ca) => ca.issue());
    const path = clientsCa.save(identities.map(({ key, cert }) => key + cert).join(""), "pem");
    const ssl = { truststore: { path: serversCa.path }, keystore: { path } };
    assert.deepEqual(await check({ uri, ssl }), { state: "SUCCESS" });
  });

  it("passes Retry-After on, through the proxy route", async () => {
    const server = await registry();
    await sidecar.add({ id: "busy", schema_registry: { uri: server.url } });
    await sidecar.reaches("busy", "schema_registry", "SUCCESS");
    server.answer = (_, response) => reply(response, 429, {}, { "retry-after": "17" });
    const { status, headers } = await sidecar.resource("busy", "/subjects");
    assert.deepEqual([status, headers["retry-after"]], [429, "17"]);
  });
});
