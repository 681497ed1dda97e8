import assert from "node:assert/strict";
import { inspect } from "node:util";
import fc from "fast-check";
import { parseRetryAfter } from "../../src/platform/fault";
import { proxyFor } from "../../src/platform/node/proxy-choice";
import { formatBroker, parseBootstrap } from "../../src/protocol/addresses";
import { parseSpec } from "../../src/protocol/connection-spec";
import { parseEvaluations, requestFlags } from "../../src/sources/launchdarkly/protocol";
import { maskSecrets, restoreSecrets, revealSecrets, Secret } from "../../src/protocol/secret";
import { holds } from "../support/seeded";

describe("A broker list", () => {
  it("reads back any brokers, however they were pasted", () => {
    const broker = fc.record(
      {
        host: fc.oneof(fc.domain(), fc.ipV4(), fc.constantFrom("::1", "fe80::1:2")),
        port: fc.integer({ min: 1, max: 65535 }),
      },
      { noNullPrototype: true },
    );
    const prefix = fc.constantFrom(["", undefined], ["SASL_SSL://", true], ["plaintext://", false]);
    const gap = fc.constantFrom(",", ", ", " ,\n", " ", ",,");
    holds(
      fc.property(
        fc.array(broker, { minLength: 1 }),
        prefix,
        gap,
        (brokers, [start, tls], between) => {
          const pasted = ` ${brokers.map((one) => start + formatBroker(one) + between).join("")}`;
          assert.deepEqual(parseBootstrap(pasted), { brokers, tls });
        },
      ),
    );
  });

  it("gives usable brokers or a problem for any text", () => {
    const text = fc.string({ unit: fc.constantFrom(..."ab019:[],/@. ", "://", "SSL") });
    holds(
      fc.property(text, (given) => {
        const { problem, brokers } = parseBootstrap(given);
        return (
          Boolean(problem) || brokers.every(({ host, port }) => host && port > 0 && port < 65536)
        );
      }),
      5000,
    );
  });
});

describe("A connection spec", () => {
  const keys = fc.constantFrom(
    ...[
      "name",
      "kafka_cluster",
      "schema_registry",
      "ccloud_config",
      "local_config",
      "credentials",
      "ssl",
    ],
    ...["bootstrap_servers", "uri", "password", "api_secret", "keystore", "path", "__proto__"],
  );
  const { shape } = fc.letrec((tie) => ({
    shape: fc.dictionary(
      keys,
      fc.oneof({ maxDepth: 4 }, fc.constantFrom("MARKER", 7, null, true, ["MARKER"]), tie("shape")),
    ),
  }));

  it("is refused without a throw, by field, and without quoting any value", () => {
    holds(
      fc.property(shape, fc.constantFrom("DIRECT", "LOCAL", "CCLOUD", "MARKER"), (fields, type) => {
        const { problems = [] } = parseSpec({ ...fields, type });
        assert.ok(problems.every(({ source }) => source));
        assert.doesNotMatch(JSON.stringify(problems), /MARKER/);
      }),
      3000,
    );
  });
});

describe("A secret", () => {
  it("prints only as the mask", () => {
    const secret = new Secret("hunter2");
    const printed = [
      `${secret}`,
      secret + "",
      JSON.stringify(secret).slice(1, -1),
      inspect(secret, { showHidden: true }),
    ];
    assert.deepEqual(new Set(printed), new Set(["********"]));
    assert.deepEqual({ ...secret }, {});
  });

  it("comes back whole after being masked and restored", () => {
    holds(
      fc.property(fc.string({ unit: "binary", minLength: 1 }), (password) => {
        const spec = { name: "n", part: { credentials: { password: new Secret(password) } } };
        const restored = restoreSecrets(maskSecrets(spec), revealSecrets(spec));
        assert.deepEqual(restored, { name: "n", part: { credentials: { password } } });
      }),
    );
  });
});

describe("LaunchDarkly's protocol", () => {
  it("puts any context in the URL as unpadded base64url", async () => {
    await holds(
      fc.asyncProperty(fc.string({ unit: "grapheme" }), async (key) => {
        let encoded;
        async function send({ url }) {
          encoded = url.split("/contexts/")[1];
          return { status: 200, header() {}, read: async (take) => take(Buffer.from("{}")) };
        }
        const { signal } = new AbortController();
        await requestFlags(send, { clientSideId: "id", service: {}, context: { key }, signal });
        assert.match(encoded, /^[\w-]+$/);
        assert.equal(JSON.parse(Buffer.from(encoded, "base64url").toString()).key, key);
      }),
    );
  });

  it("reads any flag map, and nothing that is cut short", () => {
    const flags = fc.dictionary(fc.string(), fc.record({ value: fc.jsonValue() }));
    holds(
      fc.property(flags, fc.nat(), (reply, cut) => {
        const text = JSON.stringify(reply);
        const sent = Object.entries(JSON.parse(text)).map(([key, { value }]) => [key, value]);
        assert.deepEqual(
          Array.from(parseEvaluations(text), ([key, { value }]) => [key, value]),
          sent,
        );
        assert.equal(parseEvaluations(text.slice(0, cut % text.length)), undefined);
      }),
    );
  });

  it("refuses a value that nests too deeply to be written out again", () => {
    assert.equal(
      parseEvaluations(`{"a": {"value": ${"[".repeat(9999)}${"]".repeat(9999)}}}`),
      undefined,
    );
  });
});

describe("Retry-After", () => {
  it("is seconds or a date, and an hour at most", () => {
    const now = Date.parse("2026-01-01T00:00:00Z");
    const headers = ["30", "Thu, 01 Jan 2026 00:02:00 GMT", "999999", "soon", undefined];
    assert.deepEqual(
      headers.map((header) => parseRetryAfter(header, now)),
      [30_000, 120_000, 3_600_000, 0, 0],
    );
    holds(
      fc.property(
        fc.string(),
        (text) => parseRetryAfter(text) >= 0 && parseRetryAfter(text) <= 3_600_000,
      ),
    );
  });
});

describe("Choosing a proxy", () => {
  for (const [url, env, expected] of [
    [
      "https://a.example.com",
      { HTTPS_PROXY: "http://s:1", HTTP_PROXY: "http://p:1" },
      "http://s:1",
    ],
    ["http://a.example.com", { HTTPS_PROXY: "http://s:1", http_proxy: "p:1" }, "http://s:1"],
    ["https://a.example.com", { HTTPS_PROXY: "p:1", https_proxy: "socks://s:1" }, "socks://s:1"],
    ["https://a.example.com", { HTTP_PROXY: "p:1", NO_PROXY: "*.example.com" }, "http://p:1"],
    ["https://a.example.com", { HTTP_PROXY: "p:1", NO_PROXY: "x example.com" }, "http://p:1"],
    ["https://a.example.com", { HTTP_PROXY: "p:1", no_proxy: "x", NO_PROXY: "*" }, "http://p:1"],
    ["https://a.example.com", { HTTP_PROXY: "http://p:1" }, "http://p:1"],
    ["https://a.example.com", { HTTP_PROXY: "p:1", NO_PROXY: "x, .example.com" }, undefined],
    ["https://a.example.com", { HTTP_PROXY: "p:1", no_proxy: "*" }, undefined],
    ["https://a.example.com", { HTTP_PROXY: "p:1", NO_PROXY: "example.com:443" }, undefined],
    [
      "https://a.example.com",
      { HTTP_PROXY: "p:1", NO_PROXY: "example.com:8443,ample.com" },
      "http://p:1",
    ],
    ["http://127.0.0.1:9", { HTTP_PROXY: "p:1" }, undefined],
    ["http://[::1]:9", { HTTP_PROXY: "p:1" }, undefined],
  ]) {
    it(`takes ${expected ?? "none"} for ${url} with ${JSON.stringify(env)}`, () => {
      assert.equal(proxyFor(new URL(url), env), expected);
    });
  }
});
