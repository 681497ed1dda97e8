import { matchesPattern, type Spend } from "./pattern";
import { compareVersions } from "../../core/versions";

/** `undefined` where it cannot tell. */
type Operator = (actual: unknown, wanted: unknown, spend: Spend) => boolean | undefined;

/** A value of another type compares as `NaN`, which is neither below nor above anything. */
const numberOf = (value: unknown) => (typeof value === "number" ? value : NaN);

/** Milliseconds since 1970, from those or from an RFC 3339 time. */
export function timeOf(value: unknown): number {
  const isTime =
    typeof value === "string" && /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d)/.test(value);
  return isTime ? Date.parse(value) : numberOf(value);
}

function onText(test: (actual: string, wanted: string, spend: Spend) => boolean | undefined) {
  const operator: Operator = (a, b, spend) =>
    typeof a === "string" && typeof b === "string" && test(a, b, spend);
  return operator;
}

export function operatorNamed(name: string): Operator | undefined {
  switch (name) {
    case "in":
      return (a, b) => a === b;
    case "startsWith":
      return onText((a, b) => a.startsWith(b));
    case "endsWith":
      return onText((a, b) => a.endsWith(b));
    case "contains":
      return onText((a, b) => a.includes(b));
    case "matches":
      return onText(matchesPattern);
    case "lessThan":
      return (a, b) => numberOf(a) < numberOf(b);
    case "lessThanOrEqual":
      return (a, b) => numberOf(a) <= numberOf(b);
    case "greaterThan":
      return (a, b) => numberOf(a) > numberOf(b);
    case "greaterThanOrEqual":
      return (a, b) => numberOf(a) >= numberOf(b);
    case "before":
      return (a, b) => timeOf(a) < timeOf(b);
    case "after":
      return (a, b) => timeOf(a) > timeOf(b);
    case "semVerEqual":
      return (a, b) => compareVersions(a, b) === 0;
    case "semVerLessThan":
      return (a, b) => compareVersions(a, b) < 0;
    case "semVerGreaterThan":
      return (a, b) => compareVersions(a, b) > 0;
    default:
      return undefined;
  }
}
