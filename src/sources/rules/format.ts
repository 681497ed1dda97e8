// Format 1. Installs that read it can never be updated, so no field here may change its meaning.
// They ignore a field that they do not know, and give up only on a flag that they cannot read.
import { isRecord } from "../../core/json";

export const FORMAT = 1;

/** The longest chain of prerequisites, or of segments. Evaluation recurses along it. */
export const MAX_CHAIN = 100;

export interface Clause {
  contextKind?: string;
  attribute?: string;
  op: string;
  values: unknown[];
  negate?: boolean;
}

export interface Rollout {
  kind?: string;
  contextKind?: string;
  bucketBy?: string;
  seed?: number;
  variations: { variation: number; weight: number }[];
}

export interface Outcome {
  variation?: number;
  rollout?: Rollout;
}

export interface Members {
  contextKind?: string;
  values: string[];
}

interface Target extends Members {
  variation: number;
}

export interface Flag {
  on: boolean;
  variations: unknown[];
  offVariation?: number;
  prerequisites?: { key: string; variation: number }[];
  targets?: Target[];
  contextTargets?: Target[];
  rules?: (Outcome & { clauses: Clause[] })[];
  fallthrough: Outcome;
  salt?: string;
  /** False for a flag that is only there as a prerequisite. */
  clientSide?: boolean;
}

export interface Segment {
  included?: string[];
  excluded?: string[];
  includedContexts?: Members[];
  excludedContexts?: Members[];
  rules?: { clauses: Clause[]; weight?: number; bucketBy?: string; rolloutContextKind?: string }[];
  salt?: string;
}

/** `null` stands for an entry that this version cannot read. */
export interface Definitions {
  flags: ReadonlyMap<string, Flag | null>;
  segments: ReadonlyMap<string, Segment | null>;
}

export interface RulesFile extends Definitions {
  /** Rises with each publication. */
  sequence: number;
}

type Is<T> = (value: unknown) => value is T;

const text = (value: unknown) => typeof value === "string";
const number = (value: unknown) => typeof value === "number";
const boolean = (value: unknown) => typeof value === "boolean";
const anyList: Is<unknown[]> = (value) => Array.isArray(value);

function maybe<T>(is: Is<T>): Is<T | undefined> {
  return (value) => value === undefined || is(value);
}

function list<T>(is: Is<T>): Is<T[]> {
  return (value): value is T[] => anyList(value) && value.every(is);
}

function shape<T>(fields: { [K in keyof T]: Is<T[K]> }): Is<T> {
  const checks = Object.entries<Is<unknown>>(fields);
  return (value): value is T => isRecord(value) && checks.every(([key, is]) => is(value[key]));
}

function readEach<T>(entries: object, is: Is<T>): Map<string, T | null> {
  return new Map(Object.entries(entries).map(([key, entry]) => [key, is(entry) ? entry : null]));
}

export function readDefinitions(flags: object, segments: object): Definitions {
  const name = maybe(text);
  const clauses = list<Clause>(
    shape({
      contextKind: name,
      attribute: name,
      op: text,
      values: anyList,
      negate: maybe(boolean),
    }),
  );
  const rollout = shape({
    kind: name,
    contextKind: name,
    bucketBy: name,
    seed: maybe(number),
    variations: list(shape({ variation: number, weight: number })),
  });
  const outcome = { variation: maybe(number), rollout: maybe(rollout) };
  const members = { contextKind: name, values: list(text) };
  const targets = maybe(list(shape({ ...members, variation: number })));
  const flag = shape<Flag>({
    on: boolean,
    variations: anyList,
    offVariation: maybe(number),
    prerequisites: maybe(list(shape({ key: text, variation: number }))),
    targets,
    contextTargets: targets,
    rules: maybe(list(shape({ ...outcome, clauses }))),
    fallthrough: shape(outcome),
    salt: name,
    clientSide: maybe(boolean),
  });
  const segment = shape<Segment>({
    included: maybe(list(text)),
    excluded: maybe(list(text)),
    includedContexts: maybe(list(shape(members))),
    excludedContexts: maybe(list(shape(members))),
    rules: maybe(
      list(shape({ clauses, weight: maybe(number), bucketBy: name, rolloutContextKind: name })),
    ),
    salt: name,
  });
  return { flags: readEach(flags, flag), segments: readEach(segments, segment) };
}
