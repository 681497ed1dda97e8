import { toJsonSchema } from "@valibot/to-json-schema";
import { deviceAttributes } from "../src/cli/flag-file/attributes";
import { rulesSchema } from "../src/cli/flag-file/rules";
import { defineCatalog, NOTICES } from "../src/core/definitions";
import { noticeProperties, plainDefinitions, plainSections } from "./plain-sections-schema";

/** What the editor shows for a field, wherever it is. */
const hints = {
  flagValues: { description: "Flags that have one value for everyone." },
  flags: { description: "Flags with rules." },
  segments: { description: "Groups that a clause names with the operator segmentMatch." },
  on: { description: "False gives everyone the offVariation." },
  variation: { description: "A position in variations, from 0." },
  offVariation: { description: "The variation while the flag is off, or a prerequisite fails." },
  fallthrough: { description: "What is served where no target and no rule matches." },
  rules: { description: "The first that matches decides." },
  clauses: { description: "All of them must match." },
  contextKind: { description: "Without it, the kind is user.", examples: ["device", "user"] },
  attribute: { examples: deviceAttributes() },
  weight: { description: "Out of 100000: 5% is 5000." },
  clientSide: { description: "False keeps the flag from installs." },
};

const text = { type: "string" };
const notice = {
  type: "object",
  required: ["message"],
  properties: {
    ...noticeProperties,
    disables: { type: "boolean" },
    afterGoingBack: { type: "boolean" },
  },
  additionalProperties: false,
};

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

/** An editor completes best with no references or unions, and finds a typo only in a closed object. */
function forEditors(schema, definitions) {
  const {
    $ref,
    anyOf,
    items,
    properties,
    additionalProperties,
    propertyNames: _,
    ...rest
  } = schema;
  const inner = (child) => forEditors(child, definitions);
  if ($ref) return { ...inner(definitions[$ref.split("/").at(-1)]), ...rest };
  if (anyOf) {
    const stated = inner(anyOf[0]);
    return { ...stated, type: [stated.type, "null"], ...rest };
  }
  return {
    ...rest,
    ...(items && { items: inner(items) }),
    ...(additionalProperties && { additionalProperties: inner(additionalProperties) }),
    ...(properties && {
      properties: mapValues(properties, (child, key) => ({ ...hints[key], ...inner(child) })),
      patternProperties: { "^_": {} },
      additionalProperties: false,
    }),
  };
}

function valueSchema(key, { default: value }) {
  if (!Array.isArray(value)) return { type: [typeof value, "null"] };
  return { type: ["array", "null"], items: key === NOTICES ? notice : text };
}

/** `flags.schema.json`. */
export function flagFileSchema() {
  const { $schema, $defs, ...converted } = toJsonSchema(rulesSchema, { typeMode: "input" });
  const file = forEditors(converted, $defs);
  const { flagValues, flags } = file.properties;
  const { required, ...flag } = flags.additionalProperties;
  const anyFlag = { $ref: "#/definitions/flag" };
  const control = defineCatalog({}).flags;

  flagValues.properties = mapValues(control, (definition, key) => ({
    description: definition.description,
    ...valueSchema(key, definition),
  }));
  flags.additionalProperties = anyFlag;
  flags.properties = mapValues(flagValues.properties, ({ description, ...items }) => ({
    description,
    allOf: [anyFlag, { type: "object", properties: { variations: { type: "array", items } } }],
  }));
  const deleted = { properties: { deleted: { const: true } }, required: ["deleted"] };
  return {
    $schema,
    title: "A Signalbox flag file",
    ...file,
    properties: { ...plainSections(), ...file.properties },
    definitions: { ...plainDefinitions, flag: { ...flag, if: deleted, else: { required } } },
  };
}
