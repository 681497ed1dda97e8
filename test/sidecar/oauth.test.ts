import assert from "node:assert/strict";
import { certificateAuthority } from "../support/certificates";
import { share } from "../support/cleanup";
import { startSidecar } from "../support/sidecar";
import { basic, issuer, jwt, registry } from "../support/stand-ins";
import { grows } from "../support/wait";

describe("An OAuth client", () => {
  let sidecar;
  share(async () => (sidecar = await startSidecar({ SIGNALBOX_CHECK_SECONDS: "0.02" })));

  const through = (server, tokens_url, more) => ({
    schema_registry: { uri: server.url, credentials: { tokens_url, client_id: "app", ...more } },
  });

  /** The `Authorization` of each request to the issuer, over several checks. */
  async function logins(login) {
    const server = await registry();
    const { id } = await sidecar.add(through(server, login.url, { client_secret: login.secret }));
    await grows(() => server.requests.length, 4);
    await sidecar.ok("DELETE", `/connections/${id}`);
    return login.requests.map(({ headers }) => headers.authorization);
  }

  it("form-encodes its secret before Basic", async () => {
    assert.deepEqual(await logins(await issuer("a+b%c d")), [basic("app", "a%2Bb%25c+d")]);
  });

  it("learns, from one refusal, that an issuer does not decode", async () => {
    const login = Object.assign(await issuer("a+b"), {
      decode: String,
      lifetime: { expires_in: 0 },
    });
    const [encoded, raw] = [basic("app", "a%2Bb"), basic("app", "a+b")];
    assert.deepEqual((await logins(login)).slice(0, 4), [encoded, raw, raw, raw]);
  });

  for (const [name, lifetime, token, isReused] of [
    ["expires_in is a string", { expires_in: "3600" }, "opaque", true],
    ["nothing says when it ends", {}, "opaque", true],
    ["only its own claims say that it lasts", {}, jwt({ exp: 4e9 }), true],
    ["only its own claims say that it has ended", {}, jwt({ exp: 1 }), false],
  ]) {
    it(`${isReused ? "reuses" : "replaces"} a token where ${name}`, async () => {
      const login = Object.assign(await issuer("s", () => token), { lifetime });
      assert.equal((await logins(login)).length === 1, isReused);
    });
  }

  it("asks for its audience, at an issuer that has a CA of its own", async () => {
    const ca = certificateAuthority();
    const login = await issuer("s", undefined, ca.issue());
    const server = await registry();
    const outcome = async (truststore) => {
      const more = { client_secret: "s", audience: "kafka", truststore };
      return (await sidecar.tryOut(through(server, login.url, more))).schema_registry;
    };
    assert.match((await outcome()).errors.sign_in.message, /token endpoint: .* trusted CA/);
    assert.equal((await outcome({ path: ca.pkcs12File("k"), password: "k" })).state, "SUCCESS");
    assert.equal(login.requests[0].body, "grant_type=client_credentials&audience=kafka");
  });

  it("gives up on the issuer after connect_timeout_millis", async () => {
    const [server, slow] = [await registry(), await issuer("s")];
    const answer = slow.answer;
    slow.answer = (...call) => setTimeout(answer, 300, ...call);
    const outcome = async (url, connect_timeout_millis) =>
      (await sidecar.tryOut(through(server, url, { client_secret: "s", connect_timeout_millis })))
        .schema_registry;
    assert.match((await outcome(slow.url, 1)).errors.sign_in.message, /token endpoint: Timed out/);
    assert.equal((await outcome(slow.url, 0)).state, "SUCCESS");
  });
});
