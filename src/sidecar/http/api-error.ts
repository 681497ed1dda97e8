import { randomId } from "../../core/hash";
import type { ErrorBody, Parsed, Problem } from "../../protocol/problems";

const kinds = {
  invalid_input: [400, "Invalid input"],
  unauthorized: [401, "Unauthorized"],
  feature_disabled: [403, "Feature disabled"],
  forbidden: [403, "Forbidden"],
  resource_missing: [404, "Not found"],
  method_not_allowed: [405, "Method not allowed"],
  conflict: [409, "Conflict"],
  too_large: [413, "Request too large"],
  internal_error: [500, "Internal error"],
  upstream_failure: [502, "The remote system failed"],
} as const;

export class ApiError extends Error {
  readonly status: number;
  readonly body: ErrorBody;

  constructor(code: keyof typeof kinds, problems: string | Problem[]) {
    const [status, title] = kinds[code];
    super(title);
    this.status = status;
    const errors = typeof problems === "string" ? [{ detail: problems }] : problems;
    this.body = { status: String(status), code, title, id: randomId(), errors };
  }
}

export function orBadRequest<T>(parsed: Parsed<T>): T {
  if (!parsed.ok) throw new ApiError("invalid_input", parsed.problems);
  return parsed.value;
}
