import { count } from "../../core/text";
import { withListAround, withValue } from "./json-edit";
import { listOf, type Manifest, mostCommon, parseManifest, settingKeys } from "./manifest";

interface ManifestAdditions {
  prefix: string;
  /** Fields for the `signalbox` block. Those that it has already are kept. */
  block: Record<string, string>;
  /** With no catalog there are no features, and so no setting for them. */
  hasCatalog: boolean;
  /** Entries for the manifest's `files`. */
  files: string[];
}

interface Draft {
  text: string;
  /** A name for each addition. */
  added: string[];
}

/** The manifest with what it lacks, in its own indentation and line ends. */
export function completeManifest(original: string, additions: ManifestAdditions): Draft {
  const manifest = parseManifest(original);
  const byteOrderMark = original.startsWith("\uFEFF") ? "\uFEFF" : "";
  const draft: Draft = { text: original.slice(byteOrderMark.length), added: [] };
  addBlock(draft, manifest, additions.block);
  addSettings(draft, manifest, settingsFor(additions.prefix, additions.hasCatalog));
  addStatusCommand(draft, manifest, `${additions.prefix}.showReleaseStatus`);
  addKeybindingCondition(draft, manifest, `!${additions.prefix}.disabled`);
  addFiles(draft, manifest, additions.files);
  return { text: byteOrderMark + draft.text, added: draft.added };
}

function addBlock(draft: Draft, manifest: Manifest, fields: Record<string, string>): void {
  for (const [field, value] of Object.entries(fields)) {
    if (manifest.signalbox?.[field]) continue;
    draft.text = withValue(draft.text, ["signalbox", field], value);
    draft.added.push(`signalbox.${field}`);
  }
}

/** Their scopes keep them out of a workspace's reach. */
function settingsFor(prefix: string, hasCatalog: boolean): Map<string, object> {
  const settings = new Map<string, object>();
  if (hasCatalog) {
    settings.set(`${prefix}.features`, {
      type: "object",
      scope: "application",
      description: "Turn features on or off.",
      additionalProperties: { type: "boolean" },
    });
  }
  settings.set(`${prefix}.remoteFlags`, {
    type: "boolean",
    default: true,
    scope: "application",
    description: "Ask the publisher for notices and flags. When this is off, no request is made.",
  });
  settings.set(`${prefix}.rulesUrl`, {
    type: "string",
    scope: "machine",
    description: "Another address for the publisher's rules, to rehearse a change. Needs a reload.",
  });
  return settings;
}

function addSettings(draft: Draft, manifest: Manifest, settings: Map<string, object>): void {
  const { configuration } = manifest.contributes;
  const section: (string | number)[] = ["contributes", "configuration"];
  if (Array.isArray(configuration)) section.push(0);
  if (listOf(configuration).length === 0) {
    draft.text = withValue(draft.text, [...section, "title"], titleOf(manifest));
  }
  const declared = settingKeys(manifest);
  for (const [key, setting] of settings) {
    if (declared.includes(key)) continue;
    draft.text = withValue(draft.text, [...section, "properties", key], setting);
    draft.added.push(`the setting ${key}`);
  }
}

function addStatusCommand(draft: Draft, manifest: Manifest, id: string): void {
  const commands = listOf(manifest.contributes.commands);
  if (commands.some(({ command }) => command === id)) return;
  const categories = commands.flatMap(({ category }) =>
    typeof category === "string" ? [category] : [],
  );
  const command = {
    command: id,
    title: "Show Release Status",
    category: mostCommon(categories) ?? titleOf(manifest),
  };
  const path = ["contributes", "commands"];
  draft.text = withListAround(draft.text, path);
  draft.text = withValue(draft.text, [...path, commands.length], command);
  draft.added.push(`the command ${id}`);
}

/** While the extension is disabled, its keys then go back to the editor. */
function addKeybindingCondition(draft: Draft, manifest: Manifest, condition: string): void {
  const { keybindings } = manifest.contributes;
  let changed = 0;
  for (const [index, { command, when }] of listOf(keybindings).entries()) {
    // A rule that removes another binding finds it by its `when`, so that must stay as it is.
    const isRemoval = command.startsWith("-");
    if (isRemoval || when?.split(/[\s&|()]+/).includes(condition)) continue;
    const binding = Array.isArray(keybindings) ? ["keybindings", index] : ["keybindings"];
    const path = ["contributes", ...binding, "when"];
    draft.text = withValue(draft.text, path, allOf(when ?? "", condition));
    changed++;
  }
  if (changed > 0) draft.added.push(`${condition} in ${count(changed, "key binding")}`);
}

function allOf(clause: string, condition: string): string {
  if (!clause.trim()) return condition;
  return clause.includes("||") ? `(${clause}) && ${condition}` : `${clause} && ${condition}`;
}

function addFiles(draft: Draft, { files = [] }: Manifest, paths: string[]): void {
  for (const [index, path] of paths.entries()) {
    draft.text = withValue(draft.text, ["files", files.length + index], path);
    draft.added.push(`${path} in "files"`);
  }
}

function titleOf(manifest: Manifest): string {
  return manifest.displayName ?? manifest.name;
}
