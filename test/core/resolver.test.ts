import assert from "node:assert/strict";
import fc from "fast-check";
import { channels } from "../../src/core/definitions";
import { resolveFeature } from "../../src/core/features";
import { fnv1a, hashEmail } from "../../src/core/hash";
import { holds } from "../support/seeded";

const account = { organization: "org", key: "u-1", email: " Someone@Example.com" };
const maybe = fc.constantFrom(undefined, true, false);
const rarely = fc.constantFrom(false, false, false, false, true);

const situations = fc.record({
  stage: fc.constantFrom("off", ...channels),
  channel: fc.constantFrom(...channels),
  test: fc.constantFrom(undefined, undefined, undefined, undefined, true, false),
  disabled: rarely,
  blocked: rarely,
  signedIn: fc.boolean(),
  account: maybe,
  otherAccount: maybe,
  user: maybe,
  remote: maybe,
  remoteKey: fc.constantFrom(undefined, "cloud.launch"),
  listed: fc.constantFrom(undefined, "user", "email", "organization", "somebody else"),
});

function resolve(s) {
  const hashes = (kind, text) => [s.listed === kind ? fnv1a(text) : fnv1a("somebody else")];
  const feature = {
    stage: s.stage,
    remoteKey: s.remoteKey,
    enabledUserHashes: hashes("user", "u-1"),
    enabledEmailHashes: hashes("email", "someone@example.com"),
    enabledOrgIdHashes: hashes("organization", "org"),
  };
  return resolveFeature("f", feature, {
    extensionEnabled: !s.disabled,
    channel: s.channel,
    flags: new Map([
      ["ide.features.blocked", { value: s.blocked ? ["g", "f"] : ["g"] }],
      [s.remoteKey ?? "ide.feature.f", { value: s.remote }],
    ]),
    choices: {
      user: { f: s.user },
      accounts: { "org/u-1": { f: s.account }, "other/u-1": { f: s.otherAccount } },
    },
    account: s.signedIn ? account : undefined,
    overrides: { f: s.test },
  });
}

const onIn = {
  off: [],
  debug: ["debug"],
  dogfood: ["debug", "dogfood"],
  preview: ["debug", "dogfood", "preview"],
  release: ["debug", "dogfood", "preview", "release"],
};

function expected(s) {
  if (s.test !== undefined) return [s.test, "test"];
  if (s.disabled || s.blocked || (s.stage === "debug" && s.channel !== "debug"))
    return [false, "blocked"];
  if (s.signedIn && s.account !== undefined) return [s.account, "account"];
  if (s.user !== undefined) return [s.user, "user"];
  if (s.remote !== undefined) return [s.remote, "remote"];
  if (s.signedIn && s.listed && s.listed !== "somebody else") return [true, "allowlist"];
  return [onIn[s.stage].includes(s.channel), "stage"];
}

describe("Resolving a feature", () => {
  it("lets the strongest layer that applies decide", () => {
    const seen = new Set();
    const property = fc.property(situations, (s) => {
      const { enabled, source } = resolve(s);
      seen.add(source);
      assert.deepEqual([enabled, source], expected(s));
    });
    holds(property, 10_000);
    assert.equal(seen.size, 7);
  });

  it("lets a block beat every choice", () => {
    holds(
      fc.property(situations, (s) => !resolve({ ...s, test: undefined, blocked: true }).enabled),
    );
  });

  it("never turns a debug feature on in another channel", () => {
    const elsewhere = situations.filter(({ channel }) => channel !== "debug");
    holds(
      fc.property(elsewhere, (s) => !resolve({ ...s, test: undefined, stage: "debug" }).enabled),
    );
  });
});

describe("FNV-1a", () => {
  it("matches the published 32-bit vectors", () => {
    assert.deepEqual(["", "a", "foobar"].map(fnv1a), ["811c9dc5", "e40c292c", "bf9cf968"]);
  });

  it("agrees with the definition, byte for byte, on any text", () => {
    const byDefinition = (text) =>
      Buffer.from(text).reduce(
        (hash, byte) => ((hash ^ BigInt(byte)) * 16777619n) % 2n ** 32n,
        2166136261n,
      );
    holds(
      fc.property(fc.string({ unit: "grapheme" }), (text) => {
        assert.match(fnv1a(text), /^[\da-f]{8}$/);
        assert.equal(BigInt(`0x${fnv1a(text)}`), byDefinition(text));
      }),
    );
  });

  it("trims and lower-cases an email address", () => {
    assert.equal(hashEmail(" A@Example.COM\n"), fnv1a("a@example.com"));
  });
});
