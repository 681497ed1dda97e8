import * as v from "valibot";
import { parseJson } from "../../core/json";
import { Refusal } from "../arguments";
import { withInserted } from "./json-insert";

const texts = v.optional(v.record(v.string(), v.string()), {});
const section = v.object({ properties: v.optional(v.record(v.string(), v.unknown()), {}) });

const manifestSchema = v.object({
  name: v.string(),
  displayName: v.optional(v.string()),
  type: v.optional(v.string()),
  main: v.optional(v.string()),
  browser: v.optional(v.string()),
  files: v.optional(v.unknown()),
  engines: v.object({ vscode: v.string() }),
  activationEvents: v.optional(v.array(v.string())),
  contributes: v.optional(
    v.object({ configuration: v.optional(v.union([v.array(section), section])) }),
  ),
  scripts: texts,
  dependencies: texts,
  devDependencies: texts,
});
export type Manifest = v.InferOutput<typeof manifestSchema>;

export function parseManifest(text: string): Manifest {
  const json = parseJson(text);
  if (json === undefined) throw new Refusal("package.json is not JSON in UTF-8. Mend it first.");
  const result = v.safeParse(manifestSchema, json);
  if (result.success) return result.output;
  const field = v.getDotPath(result.issues[0]) ?? "name";
  throw new Refusal(`package.json is not a VS Code extension's: its ${field} is missing or wrong.`);
}

function settingsFor(prefix: string) {
  return {
    [`${prefix}.features`]: {
      type: "object",
      scope: "application",
      description: "Turn features on or off.",
      additionalProperties: { type: "boolean" },
    },
    [`${prefix}.remoteFlags`]: {
      type: "boolean",
      default: true,
      scope: "application",
      description: "Ask the publisher for notices and flags. When this is off, no request is made.",
    },
    [`${prefix}.rulesUrl`]: {
      type: "string",
      scope: "machine",
      description:
        "Another address for the publisher's rules, to rehearse a change. Needs a reload.",
    },
  };
}

/** The manifest with what it lacks, in its own indentation and line ends, and a name for each addition. */
export function completeManifest(original: string, manifest: Manifest, prefix: string) {
  const mark = original.startsWith("\uFEFF") ? "\uFEFF" : "";
  let text = original.slice(mark.length);
  const put = (path: (string | number)[], value: unknown) =>
    (text = withInserted(text, path, value));
  const added: string[] = [];

  const events = manifest.activationEvents ?? [];
  if (!events.some((event) => event === "*" || event === "onStartupFinished")) {
    put(["activationEvents", events.length], "onStartupFinished");
    added.push("the activation event onStartupFinished");
  }

  const configuration = manifest.contributes?.configuration;
  const sections = [configuration ?? []].flat();
  const home = ["contributes", "configuration", ...(Array.isArray(configuration) ? [0] : [])];
  if (sections.length === 0) put([...home, "title"], manifest.displayName ?? manifest.name);
  for (const [key, setting] of Object.entries(settingsFor(prefix))) {
    if (sections.some(({ properties }) => Object.hasOwn(properties, key))) continue;
    put([...home, "properties", key], setting);
    added.push(`the setting ${key}`);
  }
  return { text: mark + text, added };
}
