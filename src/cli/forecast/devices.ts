// Sample devices, chosen so that together they reach every branch of some rules.
import type { Clause, Definitions } from "../../sources/rules/format";
import { holdsVersion, SYSTEM_TYPES } from "../flag-file/attributes";
import { attributeName, deviceClausesIn } from "../flag-file/selection";
import { describeVersions, intervalsAround, VERSION_ATTRIBUTES } from "../flag-file/intervals";
import { PERCENTILE } from "./shares";

const MAX_COMBINATIONS = 512;
const NOT_VARIED = [...VERSION_ATTRIBUTES, "now", "kind", "anonymous"];

/** Stands for every value that no rule names. */
const ANOTHER = "another value";

export type Device = Readonly<Record<string, unknown>>;

/** An attribute, with one value for each class of its values that the rules tell apart. */
interface Axis {
  attribute: string;
  values: unknown[];
  /** Puts some of `values`, which are in the same order, into words. */
  describe(some: unknown[]): string;
}

interface Devices {
  all: Device[];
  /** Says which devices some of `all` stand for. It is empty if they are all of them. */
  describe(some: Device[]): string;
}

export function devicesFor(files: Definitions[]): Devices {
  const axes = axesFor(files.flatMap(deviceClausesIn));
  const size = axes.reduce((product, { values }) => product * values.length, 1);
  if (size <= MAX_COMBINATIONS) {
    return { all: combinations(axes), describe: (some) => describe(some, axes).join("; or ") };
  }

  // There are too many combinations, so each rule gets those of its own attributes.
  const [baseline] = combinations(axes, 1);
  const entries = files.flatMap(({ flags, segments }) => [...flags.values(), ...segments.values()]);
  const all = entries
    .flatMap((entry) => entry?.rules?.map(({ clauses }) => clauses) ?? [])
    .flatMap((clauses) => [...combinations(axesFor(clauses)), deviceNamedBy(clauses)])
    .map((device) => ({ ...baseline, ...device }));
  return { all, describe: (some) => (some.length < all.length ? "some devices" : "") };
}

/** The device that has the first value of each `in` clause. */
function deviceNamedBy(clauses: Clause[]): Device {
  const named = clauses.filter((clause) => clause.op === "in" && isVaried(clause));
  return Object.fromEntries(named.map((clause) => [attributeName(clause) ?? "", clause.values[0]]));
}

function combinations(axes: Axis[], limit = MAX_COMBINATIONS): Device[] {
  let devices: Device[] = [{}];
  for (const { attribute, values } of axes) {
    devices = devices
      .flatMap((device) => values.map((value) => ({ ...device, [attribute]: value })))
      .slice(0, limit);
  }
  return devices;
}

/** Gives the alternatives, each of which names the attributes that set these devices apart. */
function describe(devices: Device[], [axis, ...others]: Axis[]): string[] {
  if (!axis) return [""];
  const groups = new Map<string, { values: unknown[]; rests: string[] }>();
  for (const value of axis.values) {
    const having = devices.filter((device) => device[axis.attribute] === value);
    if (having.length === 0) continue;
    const rests = describe(having, others);
    const group = groups.get(rests.join("\n")) ?? { values: [], rests };
    group.values.push(value);
    groups.set(rests.join("\n"), group);
  }
  return [...groups.values()].flatMap(({ values, rests }) => {
    const own = values.length < axis.values.length ? axis.describe(values) : "";
    return rests.map((rest) => [own, rest].filter(Boolean).join(", "));
  });
}

function isVaried(clause: Clause): boolean {
  const attribute = attributeName(clause);
  return attribute !== undefined && !NOT_VARIED.includes(attribute);
}

const isShare = (attribute: string) =>
  attribute === "rollout.bucket" || attribute.startsWith(PERCENTILE);

function axesFor(clauses: Clause[]): Axis[] {
  const byAttribute = new Map<string, Clause[]>();
  for (const clause of clauses.filter(isVaried)) {
    const attribute = attributeName(clause) ?? "";
    const earlier = byAttribute.get(attribute) ?? [];
    earlier.push(clause);
    byAttribute.set(attribute, earlier);
  }
  // Shares come last, so that a description reads "Windows, 10% of installs".
  return Array.from(byAttribute, ([attribute, own]) => axisFor(attribute, own)).sort(
    (a, b) => Number(isShare(a.attribute)) - Number(isShare(b.attribute)),
  );
}

function axisFor(attribute: string, clauses: Clause[]): Axis {
  const named = [...new Set(clauses.flatMap(({ values }) => values))];
  if (attribute === "os.type") {
    const describe = (some: unknown[]) => some.join(" or ").replace("Other", "another system");
    return { attribute, values: SYSTEM_TYPES, describe };
  }
  if (isShare(attribute)) return shareAxis(attribute, named);
  if (holdsVersion(attribute) || clauses.some(({ op }) => op.startsWith("semVer"))) {
    return versionAxis(attribute, named);
  }
  if (clauses.some(({ op }) => op !== "in")) {
    const near = named.flatMap((value) =>
      typeof value === "number" ? [value - 1, value + 1] : [],
    );
    const values = [...new Set([ANOTHER, ...named, ...near])];
    return { attribute, values, describe: () => `some values of ${attribute}` };
  }
  const list = (values: unknown[]) => [...new Set(values.map(String))].join(" or ");
  const describe = (some: unknown[]) =>
    some.includes(ANOTHER)
      ? `${attribute} is not ${list(named.filter((value) => !some.includes(value)))}`
      : `${attribute} is ${list(some)}`;
  return { attribute, values: [ANOTHER, ...named], describe };
}

/** Each value stands for the installs from it up to the next, out of 100. */
function shareAxis(attribute: string, named: unknown[]): Axis {
  const numbers = named.filter((value) => typeof value === "number");
  const bucketsAround = (value: number) => [Math.ceil(value), Math.floor(value) + 1];
  const cuts = attribute === "rollout.bucket" ? numbers.flatMap(bucketsAround) : numbers;
  const values = [...new Set([0, ...cuts])].filter((cut) => cut >= 0 && cut < 100);
  values.sort((a, b) => a - b);
  function describe(some: unknown[]): string {
    const sizes = values.map((from, at) =>
      some.includes(from) ? (values[at + 1] ?? 100) - from : 0,
    );
    const percent = sizes.reduce((sum, size) => sum + size, 0);
    return `${Number(percent.toFixed(3))}% of installs`;
  }
  return { attribute, values, describe };
}

function versionAxis(attribute: string, named: unknown[]): Axis {
  const intervals = intervalsAround(named);
  function describe(some: unknown[]): string {
    const runs: typeof intervals = [];
    for (const interval of intervals.filter(({ from }) => some.includes(from))) {
      const last = runs.at(-1);
      if (last?.below === interval.from) last.below = interval.below;
      else runs.push({ ...interval });
    }
    return `${attribute} ${runs.map(describeVersions).join(" or ")}`;
  }
  return { attribute, values: intervals.map(({ from }) => from), describe };
}
