import assert from "node:assert/strict";
import { certificateAuthority } from "../support/certificates";
import { closedPort } from "../support/servers";
import { startSidecar } from "../support/sidecar";
import { basic, cloudSpec, confluentCloud, issuer, registry } from "../support/stand-ins";

const MARKER = "MARKER-secret";

async function guarded(authorization, fields, tls) {
  const server = Object.assign(await registry([], tls), { authorization });
  return { schema_registry: { uri: server.url, ...fields } };
}

/** A spec for each kind of secret. SCRAM needs a broker, and so succeeds only in the Kafka suite. */
const kinds = {
  password: () => guarded(basic("u", MARKER), { credentials: { username: "u", password: MARKER } }),
  "API secret": () =>
    guarded(basic("k", MARKER), { credentials: { api_key: "k", api_secret: MARKER } }),
  async "OAuth client secret"() {
    const { url } = await issuer(MARKER, () => `${MARKER}-token`);
    return guarded(`Bearer ${MARKER}-token`, {
      credentials: { tokens_url: url, client_id: "app", client_secret: MARKER },
    });
  },
  "key store password"() {
    const ca = certificateAuthority();
    const keystore = {
      path: ca.issue().pkcs12File(MARKER),
      password: MARKER,
      key_password: MARKER,
    };
    const ssl = { truststore: { path: ca.path, password: MARKER }, keystore };
    return guarded(undefined, { ssl }, { ...ca.issue(), ca: ca.cert, requestCert: true });
  },
  "Cloud API secret": () => cloudSpec("first", MARKER),
  "access token": () => ({
    type: "CCLOUD",
    ccloud_config: { credentials: { access_token: MARKER } },
  }),
};

function assertHidden({ transcript, output }) {
  const everything = [...transcript, output.stdout, output.stderr].join("\n");
  assert.ok(everything.includes('"********"'));
  for (const form of [
    "MARKER",
    ...["u", "k", "app", "first"].map((name) => basic(name, MARKER).slice(6)),
  ]) {
    assert.ok(!everything.includes(form), `${form} has leaked`);
  }
}

describe("A secret", () => {
  for (const [kind, specOf] of Object.entries(kinds)) {
    it(`(${kind}) is in no reply, event or log, and outlasts a PATCH and a masked PUT`, async () => {
      const cloud = await confluentCloud(MARKER);
      cloud.logins.set(`Bearer ${MARKER}`, "first");
      const sidecar = await startSidecar(cloud.env);
      const { add, ok, call, get, events, reaches } = sidecar;
      await events();
      const spec = { ...(await specOf()), id: "c" };
      const part = spec.type === "CCLOUD" ? "ccloud" : "schema_registry";
      await add(spec);
      await reaches("c", part, "SUCCESS");
      const { spec: masked } = await ok("PATCH", "/connections/c", { name: "Renamed" });
      await reaches("c", part, "SUCCESS");
      await ok("PUT", "/connections/c", masked);
      await reaches("c", part, "SUCCESS");
      await Promise.all(
        ["/connections", "/connections/c/client-config", "/feature-flags"].map(get),
      );
      await call("POST", "/connections", { ...spec, name: 7, type: MARKER });
      await call("POST", "/connections", JSON.stringify(spec).replace(/"(MARKER)/, "$1"));
      assertHidden(sidecar);
    });
  }

  it("is not repeated by a failure, even when the server repeats it", async () => {
    const sidecar = await startSidecar();
    const credentials = {
      hash_algorithm: "SCRAM_SHA_256",
      scram_username: "u",
      scram_password: MARKER,
    };
    await sidecar.add({
      id: "c",
      kafka_cluster: { bootstrap_servers: (await closedPort()).address, credentials },
      ...(await guarded("something else", { credentials: { username: "u", password: MARKER } })),
    });
    for (const part of ["kafka_cluster", "schema_registry"])
      await sidecar.reaches("c", part, "FAILED");
    assertHidden(sidecar);
  });
});
