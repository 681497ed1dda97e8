import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import type { Catalog, Stage } from "../core/definitions";
import { Refusal } from "./arguments";
import { formatTable } from "./table";

const CATALOG = "src/catalog.ts";
const DECLARING_FILES = [CATALOG, "src/core/definitions.ts"];

interface Listing {
  key: string;
  kind: "remote" | "feature" | "toggle";
  stage?: Stage;
  maintainer: string;
  /** Each is `<file>:<line>`. */
  uses: string[];
}

/** The product's code by path. The command's own does not count: it ships to no user. */
export function readSources(root: string): Map<string, string> {
  if (!DECLARING_FILES.every((path) => existsSync(join(root, path)))) {
    throw new Refusal("Run this in the root of a Signalbox checkout.");
  }
  const paths = readdirSync(join(root, "src"), { recursive: true, encoding: "utf8" })
    .map((path) => `src/${path.replaceAll(sep, "/")}`)
    .filter((path) => path.endsWith(".ts") && !/^src\/(cli\/|testing)/.test(path));
  return new Map(
    [...paths.sort(), "package.json"].map((path) => [path, readFileSync(join(root, path), "utf8")]),
  );
}

export function listFlags(catalog: Catalog, sources: Map<string, string>): Listing[] {
  const code = Array.from(sources, ([path, text]) => ({ path, text: withoutMentions(path, text) }));
  const declarations = DECLARING_FILES.map((path) => sources.get(path) ?? "").join("\n");

  function usesOf(key: string): string[] {
    const name = key.replace(/\W/g, "\\$&");
    const constant = new RegExp(`const (\\w+) = "${name}"`).exec(declarations)?.[1];
    const forms = [`"${name}"`, `(?:ActiveFeatureKeys|\\.feature)\\.${name}\\b`];
    const pattern = new RegExp([...forms, ...(constant ? [`\\b${constant}\\b`] : [])].join("|"));
    return code.flatMap(({ path, text }) =>
      text.split("\n").flatMap((line, at) => (pattern.test(line) ? [`${path}:${at + 1}`] : [])),
    );
  }

  const kinds = [
    ["remote", catalog.flags],
    ["feature", catalog.features],
    ["toggle", catalog.toggles],
  ] as const;
  return kinds.flatMap(([kind, entries]) =>
    Object.entries<{ maintainer: string; stage?: Stage }>(entries).map(
      ([key, { maintainer, stage }]) => ({ key, kind, stage, maintainer, uses: usesOf(key) }),
    ),
  );
}

/** Blanks out what names a flag and does not use it: comments, imports and declarations. */
function withoutMentions(path: string, text: string): string {
  const blank = (match: string) => match.replace(/[^\n]/g, "");
  if (path.endsWith(".json")) return text.replace(/^(?!.*"(when|enablement)":).*$/gm, "");
  if (DECLARING_FILES.includes(path)) {
    return text.replace(/^[^]*?(?=export const connectionGates|$(?![^]))/, blank);
  }
  return text.replace(/^import [^;]*;|^\s*\/\*[^]*?\*\/|(?:^|\s)\/\/.*$/gm, blank);
}

export function formatListings(listings: Listing[]): string {
  return formatTable(
    ["FLAG", "KIND", "STAGE", "MAINTAINER", "USED IN"],
    listings.map(({ key, kind, stage = "", maintainer, uses }) => [
      key,
      kind,
      stage,
      maintainer,
      uses.length > 0 ? uses : "nothing",
    ]),
  );
}
