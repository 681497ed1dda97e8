import { builtInAttributes, type User } from "../core/context";
import { channels } from "../core/definitions";
import { isRecord } from "../core/json";
import { logLevels } from "../core/log";
import { nearest } from "../core/nearest";
import { isPublicKey } from "../core/public-key";
import { checkSeconds, regions, sourceOptions } from "../core/service";

// These checks tell an author who writes plain JavaScript what the compiler would have.

type Rule = [expected: string, test: (value: unknown) => boolean, isRequired?: true];

const isText = (value: unknown): value is string => typeof value === "string";
const text: Rule = ["a string", isText];
const object: Rule = ["an object", isRecord];
const name: Rule = ["a string that is not empty", (value) => isText(value) && value !== "", true];
const oneOf = (values: readonly string[]): Rule => [
  `one of ${values.join(", ")}`,
  (value) => isText(value) && values.includes(value),
];

const callback: Rule = ["a function", (value) => typeof value === "function"];

function oneOrMore(test: (item: unknown) => boolean): Rule[1] {
  return (value) => (Array.isArray(value) ? value.length > 0 && value.every(test) : test(value));
}

const optionRules: Record<string, Rule> = {
  catalog: [
    "what defineCatalog returns",
    (value) => isRecord(value) && [value.flags, value.features, value.toggles].every(isRecord),
    true,
  ],
  prefix: name,
  rulesUrl: ["a string, or a list of those", oneOrMore(isText)],
  publicKey: [
    'what "signalbox keygen" prints, or a list of those',
    oneOrMore((key) => isText(key) && isPublicKey(key)),
  ],
  clientSideId: text,
  region: oneOf(regions),
  baseUrl: text,
  ofrepUrl: text,
  fetchFlags: callback,
  onEvent: callback,
  identity: oneOf(["activation", "install"]),
  attributes: object,
  waitMs: [
    "a number of milliseconds, 0 or more",
    (value) => typeof value === "number" && value >= 0 && value < 2 ** 31,
  ],
  pollSeconds: [
    "a number above 0 and at most 86400",
    (value) => typeof value === "number" && !checkSeconds(String(value)),
  ],
  channel: oneOf(channels),
  log: [
    `an object with the functions ${logLevels.join(", ")}`,
    (value) => isRecord(value) && logLevels.every((level) => typeof value[level] === "function"),
  ],
};

function checkFields(caller: string, given: unknown, rules: Record<string, Rule>) {
  const fields = isRecord(given) ? given : {};
  for (const [field, [expected, test, isRequired]] of Object.entries(rules)) {
    const value = fields[field] ?? undefined;
    if ((isRequired || value !== undefined) && !test(value)) {
      throw new TypeError(`${caller}: ${field} must be ${expected}.`);
    }
  }
  return fields;
}

function checkAttributes(caller: string, attributes: unknown, reserved: string[]): void {
  for (const [key, value] of Object.entries(isRecord(attributes) ? attributes : {})) {
    const refuse = (cause: string) => new TypeError(`${caller}: attributes.${key} ${cause}.`);
    if ([...reserved, "kind", "_meta", "targetingKey"].includes(key)) {
      throw refuse("has a built-in name. Choose another");
    }
    const isScalar = isText(value) || typeof value === "boolean" || Number.isFinite(value);
    if (!isScalar && value !== undefined && !(Array.isArray(value) && value.every(isText))) {
      throw refuse("must be a string, a number, a boolean or a list of strings");
    }
  }
}

/** Throws for a wrong option, and gives a warning for each unknown one. */
export function checkOptions(given: unknown): string[] {
  const options = checkFields("releaseControl", given, optionRules);
  const named = sourceOptions.filter((option) => options[option]);
  if (named.length > 1) {
    throw new TypeError(`releaseControl: ${named.join(" and ")} each name a source. Give one.`);
  }
  checkAttributes("releaseControl", options.attributes, builtInAttributes());
  return Object.keys(options)
    .filter((option) => !Object.hasOwn(optionRules, option))
    .map((option) => `releaseControl: ${undeclared("option", option, optionRules).message}`);
}

export function checkUser(given: User): void {
  const rules = { key: name, email: text, organization: text, attributes: object };
  const { attributes } = checkFields("identify", given, rules);
  checkAttributes("identify", attributes, ["key", "email", "organization", "anonymous"]);
}

export function undeclared(kind: string, key: unknown, declared: object): TypeError {
  const given = String(key);
  const likely = nearest(given, Object.keys(declared));
  const hint = likely ? `Did you mean "${likely}"?` : "The catalog declares none.";
  return new TypeError(`There is no ${kind} "${given}". ${hint}`);
}
