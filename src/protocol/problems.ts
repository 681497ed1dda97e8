import * as v from "valibot";
import { isRecord } from "../core/json";

const problemSchema = v.object({ detail: v.string(), source: v.optional(v.string()) });
export type Problem = v.InferOutput<typeof problemSchema>;

export const errorSchema = v.object({
  status: v.string(),
  code: v.string(),
  title: v.string(),
  id: v.string(),
  errors: v.array(problemSchema),
});
export type ErrorBody = v.InferOutput<typeof errorSchema>;

export type Parsed<T> = { ok: true; value: T } | { ok: false; problems: Problem[] };

export function problemAt(source: string | undefined, cause: string): Problem {
  return { detail: `${source ?? "The body"} ${cause}.`, source };
}

/** Lists every problem, and quotes no input: any of it may be a secret. */
export function parseInput<T>(schema: v.GenericSchema<unknown, T>, input: unknown): Parsed<T> {
  const result = v.safeParse(schema, input, { abortPipeEarly: true, message: defaultCause });
  if (result.success) return { ok: true, value: result.output };
  const problems = result.issues.map((issue) =>
    problemAt(v.getDotPath(issue) ?? undefined, issue.message),
  );
  return { ok: false, problems };
}

function defaultCause({ input, type, expected }: v.BaseIssue<unknown>): string {
  if (input === undefined) return "is required";
  if (type === "object" || type === "record") return "must be an object";
  if (type === "boolean") return "must be true or false";
  return type === "string" ? "must be text" : `must be ${expected ?? "valid"}`;
}

/** Valibot takes an array for an object. This does not. */
export function jsonObject<Schema extends v.GenericSchema>(schema: Schema) {
  return v.lazy((input) => (input === undefined || isRecord(input) ? schema : refusal()));
}

/** A schema that rejects everything, for a `v.lazy` that has already found the input wrong. */
export function refusal(cause = "must be an object") {
  return v.never(cause);
}
