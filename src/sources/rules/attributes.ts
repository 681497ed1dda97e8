import type { Context } from "../../core/context";
import { isRecord } from "../../core/json";

/**
 * The keys that lead to an attribute. Beside a context kind, a leading slash starts a JSON pointer.
 * `undefined` for a name that LaunchDarkly's engines refuse, or do not all read alike.
 */
export function pathOf(name = "", contextKind?: string): string[] | undefined {
  if (!name) return undefined;
  if (!contextKind) return [name];
  if (/\/\/|~$|^\/?_meta$/.test(name)) return undefined;
  if (!name.startsWith("/")) return [name];
  if (/^\/_meta\/|\/$|\/~|~[^01]/.test(name)) return undefined;
  const unescape = (key: string) => key.replaceAll("~1", "/").replaceAll("~0", "~");
  return name.slice(1).split("/").map(unescape);
}

function fieldOf(value: unknown, key: string): unknown {
  return isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}

export function attributeOf(context: Context, path: string[], contextKind = "user"): unknown {
  const isMulti = context.kind === "multi";
  const name = path.length === 1 && path[0];
  if (name === "kind") {
    return isMulti ? Object.keys(context).filter((key) => key !== "kind") : [context.kind];
  }
  const part = isMulti ? fieldOf(context, contextKind) : context.kind === contextKind && context;
  if (!isRecord(part)) return undefined;
  return name === "anonymous" ? Boolean(part.anonymous) : path.reduce(fieldOf, part);
}
