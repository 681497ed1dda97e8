import * as v from "valibot";
import { parseJson } from "../../core/json";
import { Refusal } from "../arguments";

const texts = v.optional(v.record(v.string(), v.string()), {});
const section = v.object({ properties: v.optional(v.record(v.string(), v.unknown()), {}) });
const command = v.object({
  command: v.optional(v.string(), ""),
  category: v.optional(v.unknown()),
});
const keybinding = v.object({ command: v.optional(v.string(), ""), when: v.nullish(v.string()) });

/** VS Code takes one contribution in place of a list of them. */
function oneOrMany<Schema extends v.GenericSchema>(schema: Schema) {
  return v.optional(v.union([v.array(schema), schema]));
}

const manifestSchema = v.object({
  name: v.string(),
  publisher: v.optional(v.string()),
  displayName: v.optional(v.string()),
  type: v.optional(v.string()),
  main: v.optional(v.string()),
  browser: v.optional(v.string()),
  files: v.optional(v.array(v.string())),
  engines: v.object({ vscode: v.string() }),
  contributes: v.optional(
    v.object({
      configuration: oneOrMany(section),
      commands: oneOrMany(command),
      keybindings: oneOrMany(keybinding),
    }),
    {},
  ),
  scripts: texts,
  dependencies: texts,
  devDependencies: texts,
  signalbox: v.optional(v.record(v.string(), v.unknown())),
});
export type Manifest = v.InferOutput<typeof manifestSchema>;

export function parseManifest(text: string): Manifest {
  const json = parseJson(text);
  if (json === undefined) throw new Refusal("package.json is not JSON in UTF-8. Fix it first.");
  const result = v.safeParse(manifestSchema, json);
  if (result.success) return result.output;
  const field = v.getDotPath(result.issues[0]) ?? "name";
  const hint = /^(name|engines)/.test(field) ? " Run this in the extension's own folder." : "";
  throw new Refusal(
    `package.json is not a VS Code extension's: its ${field} is missing or wrong.${hint}`,
  );
}

export function listOf<T>(contribution: T | T[] | undefined): T[] {
  if (contribution === undefined) return [];
  return Array.isArray(contribution) ? contribution : [contribution];
}

export function settingKeys({ contributes }: Manifest): string[] {
  return listOf(contributes.configuration).flatMap(({ properties }) => Object.keys(properties));
}

/** Of values that are equally common, the first counts. */
export function mostCommon(values: string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const [commonest] = [...counts].sort((a, b) => b[1] - a[1]);
  return commonest?.[0];
}
