import { type Catalog, defineCatalog, type Stage } from "../core/definitions";
import { formatTable } from "./table";

interface Listing {
  key: string;
  kind: "remote" | "feature" | "toggle";
  stage?: Stage;
  maintainer: string;
  /** Each is `<file>:<line>`, or `signalbox` for a flag that the library reads. */
  uses: string[];
}

interface SourceFile {
  path: string;
  text: string;
}

/** `sources` is the product's code and its manifest, by path. */
export function listFlags(catalog: Catalog, sources: Map<string, string>): Listing[] {
  const code = Array.from(sources, ([path, text]) => ({ path, text: withoutMentions(path, text) }));
  const kinds = [
    ["remote", catalog.flags],
    ["feature", catalog.features],
    ["toggle", catalog.toggles],
  ] as const;
  return kinds.flatMap(([kind, entries]) =>
    Object.entries<{ maintainer: string; stage?: Stage }>(entries).map(
      ([key, { maintainer, stage }]) => {
        const uses = linesMatching(usePattern(key, kind, code), code);
        return { key, kind, stage, maintainer, uses };
      },
    ),
  );
}

/** Matches a line that uses a key: in quotes, through a constant, or as a property. */
function usePattern(key: string, kind: Listing["kind"], code: SourceFile[]): RegExp {
  const name = key.replace(/\W/g, "\\$&");
  const quoted = `["'\`]${name}["'\`]`;
  const declaration = new RegExp(`const (\\w+) = ${quoted}`, "g");
  const constants = code.flatMap(({ text }) =>
    Array.from(text.matchAll(declaration), ([, constant = ""]) => constant),
  );
  // To assign a key to a constant, or to declare an entry under it, is not to use it.
  const forms = [`(?<![^=!]= )${quoted}(?!:)`, `case ${quoted}`];
  for (const constant of constants) forms.push(`(?<!const )\\b${constant}\\b(?!\\]:)`);
  if (kind === "feature") forms.push(`\\.feature\\.${name}\\b`);
  if (kind === "toggle") forms.push(`\\w\\.${name}\\b(?!\\]:)`);
  return new RegExp(forms.join("|"));
}

function linesMatching(pattern: RegExp, code: SourceFile[]): string[] {
  return code.flatMap(({ path, text }) =>
    text.split("\n").flatMap((line, index) => (pattern.test(line) ? [`${path}:${index + 1}`] : [])),
  );
}

/** In an adopter's project, the flags of release control are read by the library. */
export function withLibraryUses(listings: Listing[]): Listing[] {
  const { flags } = defineCatalog({});
  return listings.map((listing) =>
    Object.hasOwn(flags, listing.key)
      ? { ...listing, uses: ["signalbox", ...listing.uses] }
      : listing,
  );
}

/** Blanks out what names a flag and does not use it: comments, imports and settings. */
function withoutMentions(path: string, text: string): string {
  if (path.endsWith(".json")) return text.replace(/^(?!.*"(when|enablement)":).*$/gm, "");
  return text.replace(
    /^import [^"']*["'].*|^const \{[^}]*\} = require\(.*|^\s*\/\*[^]*?\*\/|(?:^|\s)\/\/.*$/gm,
    (match) => match.replace(/[^\n]/g, ""),
  );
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
