import { createHash } from "node:crypto";
import type { Context } from "../../core/context";
import { toSemver } from "../../core/versions";
import type { Clause, Definitions } from "../../sources/rules/format";
import { timeOf } from "../../sources/rules/operators";
import { systemTypes } from "../flag-file/review/clauses";
import { type Stretch, stretchesAround } from "./versions";

const VERSION_ATTRIBUTES = ["vscode.extension.version", "sidecar.version"];
const SAMPLES = 200;

/** Made-up installs that between them take the ways through some rules. */
export interface Installs {
  stretches: Stretch[];
  /** The times ahead at which a rule on `now` turns. */
  turns: number[];
  /** Whether a rule reads the version as text, which stretches do not capture. */
  isRough: boolean;
  at(version: string, now: number): Context[];
}

export function installsFor(files: Definitions[], now: number): Installs {
  const flags = files.flatMap((file) => [...file.flags.values()]);
  const segments = files.flatMap((file) => [...file.segments.values()]);
  const clauses = [...flags, ...segments]
    .flatMap((entry) => entry?.rules?.flatMap((rule) => rule.clauses) ?? [])
    .filter(({ contextKind, op }) => contextKind === "device" && op !== "segmentMatch");
  const nameOf = ({ attribute = "" }: Clause) => attribute.replace(/^\//, "");
  const on = (...names: string[]) => clauses.filter((clause) => names.includes(nameOf(clause)));

  const others = [...new Set(clauses.map(nameOf))]
    .filter((name) => ![...VERSION_ATTRIBUTES, "now", "kind", "anonymous"].includes(name))
    .map((name) => ({ name, values: valuesFor(name, on(name)) }));
  const isSplit =
    flags.some((flag) => [flag?.fallthrough, ...(flag?.rules ?? [])].some((way) => way?.rollout)) ||
    segments.some((segment) => segment?.rules?.some(({ weight }) => weight !== undefined));
  const readsBucket = isSplit || on("rollout.bucket").length > 0;
  const drawn = Array.from({ length: SAMPLES }, (_, n) => ({
    key: `install-${isSplit ? n : 0}`,
    ...Object.fromEntries(
      others.map(({ name, values }) => [name, values[draw(name, n) % values.length]]),
    ),
    "rollout.bucket": readsBucket ? n % 100 : 0,
  }));
  const devices = [...new Map(drawn.map((device) => [JSON.stringify(device), device])).values()];

  const onVersion = on(...VERSION_ATTRIBUTES);
  const isExact = ({ op }: Clause) => op === "in" || op.startsWith("semVer");
  const named = onVersion.flatMap((clause) =>
    isExact(clause) ? clause.values : clause.values.flatMap(versionsNear),
  );
  const times = on("now").flatMap(({ values }) => values.map(timeOf));
  return {
    stretches: stretchesAround(named),
    turns: [...new Set(times)]
      .filter((time) => new Date(time).getTime() > now)
      .sort((a, b) => a - b),
    isRough: !onVersion.every(isExact),
    at: (version, now) =>
      devices.map((device) => ({
        ...device,
        ...Object.fromEntries(VERSION_ATTRIBUTES.map((name) => [name, version])),
        ...{ kind: "device", anonymous: true, now },
      })),
  };
}

/** Where a rule such as `startsWith "1.4."` may begin and end. */
function versionsNear(text: unknown): string[] {
  const start = toSemver(String(text).replaceAll("\\", ""));
  const [major = 0, minor = 0] = start.split(".").map(Number);
  return [start, `${major}.${minor + 1}.0`, `${major + 1}.0.0`];
}

/** The same at every run, and unrelated from one attribute to the next. */
function draw(name: string, n: number): number {
  return createHash("sha256").update(`${name} ${n}`).digest().readUInt32BE();
}

function valuesFor(attribute: string, clauses: Clause[]): unknown[] {
  if (attribute === "os.type") return systemTypes;
  const values = clauses.flatMap((clause) => clause.values);
  if (attribute.endsWith(".version") || clauses.some(({ op }) => op.startsWith("semVer"))) {
    return stretchesAround(values).map(({ sample }) => sample);
  }
  const near = values.flatMap((value) => (typeof value === "number" ? [value - 1, value + 1] : []));
  return [...values, ...near, "another"];
}
