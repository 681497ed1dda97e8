import type { Contributions } from "./manifest";

/**
 * The commands of a manifest that are its own, and that nobody has registered. A manifest may also
 * name another's command, to bind a key to it or to give it an icon. To register that one would hide
 * it, or would make its owner fail to activate.
 */
export function freeOwnCommands(
  own: Contributions,
  prefix: string,
  others: Contributions[],
  registered: string[],
): string[] {
  const ownNames = [prefix, own.name].map((name) => name.toLowerCase());
  const foreignCommands = [...registered, ...others.flatMap((other) => other.declaredCommands)];
  const declaredOnlyHere = own.declaredCommands.filter((id) => !foreignCommands.includes(id));
  const ownNamespaces = new Set([...ownNames, ...declaredOnlyHere.map(namespaceOf)]);
  const foreignNamespaces = new Set(foreignCommands.map(namespaceOf));

  function isOwn(id: string): boolean {
    const namespace = namespaceOf(id);
    const alsoDeclaring = others.filter((other) => other.declaredCommands.includes(id));
    if (alsoDeclaring.length === 0) {
      return ownNamespaces.has(namespace) || !foreignNamespaces.has(namespace);
    }
    // Of several extensions that declare a command, it belongs to the one that it is named after.
    const isNamedAfterOther = alsoDeclaring.some(({ name }) => name.toLowerCase() === namespace);
    return ownNames.includes(namespace) && !isNamedAfterOther;
  }

  const named = new Set([...own.declaredCommands, ...own.usedCommands]);
  return [...named].filter((id) => !registered.includes(id) && isOwn(id));
}

/** Anybody's commands may begin with "extension.", so `extension.vim_escape` counts as `vim`'s. */
function namespaceOf(command: string): string {
  return command.replace(/^extension\.([^._]*).*|\..*/, "$1").toLowerCase();
}
