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

/** `sources` is the product's code and its manifest, by path. */
export function listFlags(catalog: Catalog, sources: Map<string, string>): Listing[] {
  const code = Array.from(sources, ([path, text]) => ({ path, text: withoutMentions(path, text) }));

  function usesOf(key: string, kind: Listing["kind"]): string[] {
    const name = key.replace(/\W/g, "\\$&");
    const quoted = `["'\`]${name}["'\`]`;
    const declaration = new RegExp(`const (\\w+) = ${quoted}`, "g");
    const constants = code.flatMap(({ text }) =>
      Array.from(text.matchAll(declaration), ([, id]) => id),
    );
    const forms = [
      // Not where it is given a name, and not as the key of an entry.
      `(?<![^=!]= )${quoted}(?!:)|case ${quoted}`,
      ...constants.map((id = "") => `(?<!const )\\b${id}\\b(?!\\]:)`),
      ...(kind === "feature" ? [`\\.feature\\.${name}\\b`] : []),
      ...(kind === "toggle" ? [`\\w\\.${name}\\b(?!\\]:)`] : []),
    ];
    const pattern = new RegExp(forms.join("|"));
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
      ([key, { maintainer, stage }]) => ({ key, kind, stage, maintainer, uses: usesOf(key, kind) }),
    ),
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
