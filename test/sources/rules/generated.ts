// Flag files and contexts that share their values, so that rules match as often as not.
import fc from "fast-check";
import { operators } from "../../../src/cli/flag-file/rules";

const pick = (...values) => fc.constantFrom(...values);
const few = (item, maxLength = 2, minLength = 0) => fc.array(item, { minLength, maxLength });
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });

export const versions = pick(
  ...["1.4.0", "1.4", "1", "1.10.0", "1.4.0+build.5", "2.0.0", "2.0.0-rc.1", "2.0.0-rc.10"],
  ...[
    "2.0.0-rc.2",
    "2.0.0-rc",
    "2.0.0-1",
    "2-rc.1",
    "2.0.0-a-b",
    "2.0.0-RC.1",
    " 1.4.0 ",
    " v1.4.0",
  ],
  ...["v1.4.0", "01.4.0", "22.04", "1.4.0.0", "1.4.", "2.0.0-01", "2.0.0-", "1.4.0+a..b"],
);
const times = pick(
  ...[0, 1798761600000, 1798761600001, "2027-01-01T00:00:00Z", "2027-01-01T01:00:00.001+01:00"],
  ...["2026-12-31T23:59:59-01:00", "2027-01-01", "2027-01-01T00:00:00", "2027-13-01T00:00:00Z"],
);
const words = pick("", "a", "ab", "abc", "b", "Ünï😀", "10", "true", "device", "user");
const numbers = pick(-1, 0, 9, 10, 10.5, 1e21);
const patterns = pick("^a", "c$", "^(a|b)+c?$", "\\d{2}", "[", "^$", "(?:ab)*.", "😀");
const keys = pick("k1", "k2", "k3", "a");
const anything = fc.oneof(
  versions,
  times,
  words,
  numbers,
  pick(true, false, null, ["a"], { a: 1 }),
);

const mostly = (fitting) => fc.oneof({ arbitrary: fitting, weight: 4 }, anything);
const attribute = (fitting) =>
  fc.option(fc.oneof(mostly(fitting), mostly(fitting), few(mostly(fitting))), { nil: undefined });
const attributes = fc.record({
  key: fc.oneof(keys, fc.uuid()),
  anonymous: maybe(fc.boolean()),
  "app.version": attribute(versions),
  time: attribute(times),
  word: attribute(words),
  number: attribute(numbers),
  "/word": attribute(words),
  nested: maybe(fc.record({ "a/b": attribute(words) })),
});

export const contexts = fc.oneof(
  attributes.map((device) => ({ kind: "device", ...device })),
  attributes.map((user) => ({ kind: "user", ...user })),
  fc.record({ kind: pick("multi"), device: attributes }),
  fc.record({ kind: pick("multi"), device: attributes, user: attributes }),
);

const kinds = pick("device", "device", "device", "user", undefined, "other");
const names = pick(
  "key",
  "kind",
  "/kind",
  "anonymous",
  "/word",
  "/nested/a~1b",
  "nested",
  "absent",
  "number",
);

function operandsOf(op) {
  if (op.startsWith("semVer")) return ["app.version", versions];
  if (op === "before" || op === "after") return ["time", times];
  if (op.includes("Than")) return ["number", numbers];
  return ["word", op === "matches" ? patterns : words];
}

function clause(segments) {
  return pick(...operators).chain((op) => {
    const [name, fitting] = operandsOf(op);
    return fc.record({
      contextKind: kinds,
      attribute: fc.oneof({ arbitrary: pick(name), weight: 3 }, names),
      op: pick(op),
      values: few(op === "segmentMatch" ? pick("missing", ...segments) : mostly(fitting), 3),
      negate: fc.boolean(),
    });
  });
}

const position = fc.nat(2);
const weight = fc.oneof(pick(0, 100_000), fc.nat(70_000), pick(33_333));
const bucketBy = maybe(pick("word", "number", "/nested/a~1b", "kind", "absent", ""));
const rollout = fc.record({
  kind: pick(undefined, "rollout", "experiment"),
  contextKind: kinds,
  bucketBy,
  seed: maybe(pick(0, 61, -7)),
  variations: few(fc.record({ variation: position, weight }), 3, 1),
});
const outcome = fc.oneof(fc.record({ variation: position }), fc.record({ rollout }));
const members = { contextKind: kinds, values: few(keys) };

function segment(earlier) {
  const rule = {
    clauses: few(clause(earlier)),
    weight: maybe(weight),
    bucketBy,
    rolloutContextKind: kinds,
  };
  return fc.record({
    included: few(keys, 1),
    excluded: few(keys, 1),
    includedContexts: few(fc.record(members), 1),
    excludedContexts: few(fc.record(members), 1),
    rules: few(fc.record(rule)),
    salt: words,
  });
}

function flag(earlier, segments) {
  const inSegment = fc.record({ op: pick("segmentMatch"), values: few(pick(...segments), 2, 1) });
  const clauses = few(fc.oneof({ arbitrary: clause(segments), weight: 5 }, inSegment), 2, 1);
  const targets = maybe(few(fc.record({ ...members, variation: position })));
  const needs = few(
    fc.record({ key: pick("missing", "constant", ...earlier, ...earlier), variation: position }),
  );
  return fc.record({
    on: pick(true, true, true, true, true, false),
    variations: pick(["a", "b", "c"], [null, false, { list: [1, null] }]),
    offVariation: maybe(position),
    prerequisites: maybe(needs),
    targets,
    contextTargets: targets,
    rules: few(
      fc.tuple(clauses, outcome).map(([clauses, served]) => ({ clauses, ...served })),
      3,
    ),
    fallthrough: outcome,
    salt: maybe(words),
    clientSide: pick(true, true, true, true, false),
  });
}

/** Each refers only to those before it, so there is no circle. */
const inOrder = (names, entry) =>
  fc.record(Object.fromEntries(names.map((name, at) => [name, entry(names.slice(0, at))])));

const segmentNames = ["s1", "s2", "s3"];

export const flagFiles = fc.record({
  flagValues: fc.record({ constant: anything }),
  segments: inOrder(segmentNames, segment),
  flags: inOrder(["f1", "f2", "f3", "f4", "f5", "f6"], (earlier) => flag(earlier, segmentNames)),
});
