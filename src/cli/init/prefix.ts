import { listOf, type Manifest, mostCommon, settingKeys } from "./manifest";

/** Names that VS Code itself uses, or that its samples gave to everyone's commands. */
const SHARED_NAMESPACES = new Set([
  "css",
  "debug",
  "editor",
  "explorer",
  "extension",
  "extensions",
  "files",
  "git",
  "html",
  "javascript",
  "json",
  "markdown",
  "notebook",
  "search",
  "terminal",
  "typescript",
  "vscode",
  "workbench",
]);

/** What the extension's settings begin with, else its commands, else its name. */
export function prefixOf(manifest: Manifest): string {
  const settings = settingKeys(manifest);
  const commands = listOf(manifest.contributes.commands).map(({ command }) => command);
  const declared = settings.find((key) => key.endsWith(".remoteFlags"));
  if (declared) return declared.slice(0, -".remoteFlags".length);
  // The publisher's name alone would be shared with their other extensions.
  const id = `${manifest.publisher ?? ""}.${manifest.name}`;
  if (settings.some((key) => key.startsWith(`${id}.`))) return id;
  return commonNamespace(settings) ?? commonNamespace(commands) ?? manifest.name;
}

function commonNamespace(ids: string[]): string | undefined {
  const namespace = mostCommon(ids.flatMap((id) => namespaceOf(id) ?? []));
  if (!namespace?.includes(".")) return namespace;
  // Unless most ids share the second word, it names only a group of them, as in `json.format`.
  const sharing = ids.filter((id) => namespaceOf(id) === namespace);
  return sharing.length > ids.length / 2 ? namespace : undefined;
}

/** `vue` for `vue.trace.server`, but `markdown.extension` for `markdown.extension.toc.levels`. */
function namespaceOf(id: string): string | undefined {
  const parts = id.split(".");
  const length = SHARED_NAMESPACES.has(parts[0] ?? "") ? 2 : 1;
  const namespace = parts.slice(0, length).join(".");
  const isBuiltInCommand = /^(editor|workbench)\.action$/.test(namespace);
  // A namespace is used in `when` clauses, where other characters have a meaning.
  const isUsable = parts.length > length && /^\w[\w.-]*$/.test(namespace);
  return isUsable && !isBuiltInCommand ? namespace : undefined;
}
