// The JSON Schema of the plain sections. The command parses their values in code, which no
// converter can follow, so each field is described here.
import { entryFields } from "../src/cli/flag-file/plain/schema";
import { channels } from "../src/core/definitions";

const text = { type: "string" };
const reference = (name) => ({ $ref: `#/definitions/${name}` });
const oneOrMore = (item) => ({ anyOf: [item, { type: "array", items: item, minItems: 1 }] });
const version = { type: "string", pattern: "^v?\\d+\\.\\d+\\.\\d+" };
const time = (description) => ({
  description: `${description} A date (midnight, UTC), or a time with its zone.`,
  type: "string",
  pattern: "^\\d{4}-\\d\\d-\\d\\d([Tt ].*([Zz]|UTC|[+-]\\d\\d:\\d\\d))?$",
});

export const noticeProperties = {
  message: { ...text, description: "What the user is told." },
  suggestion: { ...text, description: "What they can do about it." },
  id: { ...text, description: "Tells one notice from another. Without it, the text does." },
  type: { enum: ["info", "warning", "deprecation"] },
  url: { ...text, description: "For a Learn More button.", pattern: "^https://" },
  fixedIn: { ...version, description: "The version that the Update button installs." },
  goBackTo: { ...version, description: "The version to go back to, until there is a fix." },
};

// YAML reads 1.10 as a number, and the command takes what was typed.
const range = oneOrMore({ type: ["string", "number"], minLength: 1 });

export const plainDefinitions = {
  versions: { ...range, description: 'An npm range such as 1.4.0 or "<1.2", or a list of them.' },
  when: {
    description: "All must hold, and a list means any. Any other attribute goes by its full name.",
    type: "object",
    minProperties: 1,
    properties: {
      os: oneOrMore({ ...text, examples: ["Windows", "MacOS", "Linux"] }),
      app: oneOrMore({ ...text, examples: ["Visual Studio Code", "VSCodium", "Cursor"] }),
      remote: oneOrMore({ ...text, examples: ["none", "wsl", "ssh-remote", "dev-container"] }),
      language: oneOrMore({ ...text, examples: ["en", "pt-br"] }),
      channel: oneOrMore({ enum: channels }),
      vscode: { ...range, description: "A range. An Insiders build counts as its release." },
    },
    additionalProperties: oneOrMore({ type: ["string", "number", "boolean"] }),
  },
  featureValue: {
    description: "on, off, blocked, or a percentage such as 10%.",
    anyOf: [
      { enum: ["on", "off", "blocked", true, false] },
      { type: "string", pattern: "^(100(\\.0+)?|\\d?\\d(\\.\\d+)?|\\.\\d+) ?%$" },
    ],
  },
};

const fields = {
  ...noticeProperties,
  id: { ...noticeProperties.id, type: ["string", "number"] },
  versions: reference("versions"),
  when: reference("when"),
  from: time("When the entry begins."),
  until: time("When the entry ends."),
  disableOn: time("When these versions become disabled."),
  lifted: { type: "boolean", description: "The kill no longer applies, and that is meant." },
  is: reference("featureValue"),
};

function entry(section) {
  const names = Object.keys(entryFields[section]);
  return {
    type: "object",
    required: names.filter((name) => entryFields[section][name].type !== "optional"),
    properties: Object.fromEntries(names.map((name) => [name, fields[name]])),
    patternProperties: { "^_": {} },
    additionalProperties: false,
  };
}

export function plainSections() {
  const list = (section, description) => ({
    description,
    type: ["array", "null"],
    items: entry(section),
  });
  return {
    disable: list("disable", "Versions that shut themselves off."),
    deprecate: list("deprecate", "Versions that warn, and go on working."),
    notices: list("notices", "Messages for users."),
    features: {
      description:
        "Each feature's value, or a list of lines of which the first that matches counts.",
      type: ["object", "null"],
      additionalProperties: oneOrMore({ anyOf: [reference("featureValue"), entry("features")] }),
    },
  };
}
