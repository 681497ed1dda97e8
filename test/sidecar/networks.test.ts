import assert from "node:assert/strict";
import http from "node:http";
import { certificateAuthority } from "../support/certificates";
import { share } from "../support/cleanup";
import { flagService } from "../support/flag-service";
import {
  behindProxy,
  HIDDEN_HOST,
  resolveHiddenHost,
  startProxy,
  startSocksProxy,
} from "../support/proxy";
import { closedPort, listen } from "../support/servers";
import { causeIn, sidecarScript, startSidecar } from "../support/sidecar";
import { registry } from "../support/stand-ins";

describe("The sidecar on a company's network", () => {
  let ca;
  share(() => (ca = certificateAuthority()));

  for (const [variable, secure] of [
    ["HTTP_PROXY", false],
    ["HTTPS_PROXY", true],
  ]) {
    it(`polls and checks through ${variable}, with credentials`, async () => {
      const tls = secure ? ca.issue([HIDDEN_HOST]) : undefined;
      const [proxy, service, subjects] = [
        await startProxy(),
        await flagService({ greeting: "hi" }, {}, tls),
        await registry([], tls),
      ];
      const sidecar = await startSidecar({
        ...service.env,
        SIGNALBOX_LD_BASE_URL: behindProxy(service.url),
        [variable]: proxy.url,
        NODE_EXTRA_CA_CERTS: ca.path,
      });
      await sidecar.refresh();
      assert.equal(await sidecar.flag("greeting"), "hi");
      const status = await sidecar.tryOut({ schema_registry: { uri: behindProxy(subjects.url) } });
      assert.equal(status.schema_registry.state, "SUCCESS");
    });

    it(`says so when ${variable} has the wrong password, and does not repeat it`, async () => {
      const [proxy, service] = [
        await startProxy(),
        await flagService({}, {}, secure ? ca.issue() : undefined),
      ];
      const { refresh, output } = await startSidecar({
        ...service.env,
        SIGNALBOX_LD_BASE_URL: behindProxy(service.url),
        [variable]: `http://user:MARKER@${proxy.address}`,
      });
      assert.match((await refresh()).projects.ide.last_error, /proxy wants valid credentials/);
      assert.doesNotMatch(output.stderr, /MARKER/);
    });
  }

  it("takes a connection's own CA through the proxy", async () => {
    const [proxy, subjects] = [await startProxy(), await registry([], ca.issue([HIDDEN_HOST]))];
    const { tryOut } = await startSidecar({ HTTPS_PROXY: proxy.url });
    const status = await tryOut({
      schema_registry: { uri: behindProxy(subjects.url), ssl: { truststore: { path: ca.path } } },
    });
    assert.equal(status.schema_registry.state, "SUCCESS");
  });

  it("checks through a SOCKS proxy, which is the one to look up the name", async () => {
    const proxy = await startSocksProxy();
    const { tryOut } = await startSidecar({ HTTPS_PROXY: proxy.url });
    const plain = { uri: behindProxy((await registry()).url) };
    const secure = {
      uri: behindProxy((await registry([], ca.issue([HIDDEN_HOST]))).url),
      ssl: { truststore: { path: ca.path } },
    };
    for (const schema_registry of [plain, secure]) {
      assert.deepEqual((await tryOut({ schema_registry })).schema_registry, { state: "SUCCESS" });
    }
  });

  it("says so when a SOCKS proxy refuses its password, or is not there", async () => {
    const proxy = await startSocksProxy();
    const { tryOut } = await startSidecar({ HTTPS_PROXY: `socks5://user:MARKER@${proxy.address}` });
    const { tryOut: tryWithout } = await startSidecar({
      HTTPS_PROXY: `socks5://${(await closedPort()).address}`,
    });
    const spec = { schema_registry: { uri: `https://${HIDDEN_HOST}` } };
    assert.deepEqual(causeIn((await tryOut(spec)).schema_registry), {
      message: "The SOCKS proxy wants valid credentials.",
      is_transient: false,
    });
    assert.match(causeIn((await tryWithout(spec)).schema_registry).message, /could not be reached/);
  });

  it("does not take a proxy's refusal for refused credentials", async () => {
    const forbid = (_, socket) => socket.end("HTTP/1.1 403 Forbidden\r\n\r\n");
    const proxy = await listen(http.createServer().on("connect", forbid));
    const { tryOut } = await startSidecar({ HTTPS_PROXY: proxy.url });
    const { errors } = (await tryOut({ schema_registry: { uri: `https://${HIDDEN_HOST}` } }))
      .schema_registry;
    assert.equal(errors.sign_in.message, "The proxy does not allow this address (HTTP 403).");
  });

  for (const [NO_PROXY, isProxied] of [
    ["other.invalid, .signalbox.invalid", false],
    ["box.invalid", true],
  ]) {
    it(`goes ${isProxied ? "through" : "round"} the proxy with NO_PROXY=${NO_PROXY}`, async () => {
      const [proxy, service] = [await startProxy(), await flagService({ greeting: "hi" })];
      const env = {
        SIGNALBOX_LD_BASE_URL: behindProxy(service.url),
        HTTP_PROXY: proxy.url,
        NO_PROXY,
      };
      const script = ["--require", resolveHiddenHost(), sidecarScript];
      const { flag } = await startSidecar({ ...service.env, ...env }, [], script);
      assert.deepEqual([await flag("greeting"), proxy.targets.length > 0], ["hi", isProxied]);
    });
  }

  it("goes directly to loopback", async () => {
    const [proxy, service] = [await startProxy(), await flagService({ greeting: "hi" })];
    const { flag } = await startSidecar({ ...service.env, HTTP_PROXY: proxy.url });
    assert.deepEqual([await flag("greeting"), proxy.targets], ["hi", []]);
  });

  it("trusts a private CA only when it is told to", async () => {
    const service = await flagService({}, {}, ca.issue());
    const ide = async (env) =>
      (await (await startSidecar({ ...service.env, ...env })).refresh()).projects.ide;
    assert.match((await ide({})).last_error, /not from a trusted CA/);
    assert.equal((await ide({ NODE_EXTRA_CA_CERTS: ca.path })).state, "live");
  });
});
