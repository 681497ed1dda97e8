import type * as vscode from "vscode";
import { type Catalog, defineCatalog } from "../core/definitions";
import { isRecord } from "../core/json";
import { isLoopback, sourceOptions } from "../core/service";
import type { Sources } from "../sources/source";
import type { ReleaseControlOptions } from "./api";
import { checkOptions } from "./arguments";
import { manifestOf } from "./extension-info";
import { chooseFlagService, serviceIn } from "./settings/flag-service";

/** What the block has for the command alone. */
const COMMAND_FIELDS = ["flags", "out"];
/** A source that is named in code replaces all of these. */
export const SOURCE_FIELDS = [...sourceOptions, "publicKey", "baseUrl", "region"];

const NOT_FOLLOWED =
  "This is a development or test host, so the source in package.json is not followed: only one on loopback is.";

type Options<C extends Catalog> = ReleaseControlOptions<C> & { catalog: C; prefix: string };

interface OptionSources<C extends Catalog> {
  context: vscode.ExtensionContext;
  inCode: ReleaseControlOptions<C>;
  sources: Sources;
  isProduction: boolean;
}

/** The options in code, over those in the `signalbox` block of package.json. It throws for a wrong one. */
export function readOptions<C extends Catalog>(given: OptionSources<C>) {
  const { context, inCode, sources, isProduction } = given;
  const { name, preRelease, signalbox: block } = manifestOf(context);
  if (block !== undefined && !isRecord(block)) {
    throw new TypeError('releaseControl: "signalbox" in package.json must be an object.');
  }
  const isSourceInCode = sourceOptions.some((option) => inCode[option]);
  const ignored = isSourceInCode ? [...COMMAND_FIELDS, ...SOURCE_FIELDS] : COMMAND_FIELDS;
  const inBlock = Object.entries(block ?? {}).filter(([field]) => !ignored.includes(field));
  // A catalog that is named and undefined is a mistake, most often a circle of imports.
  const setInCode = Object.entries<unknown>({ ...inCode }).filter(
    ([field, value]) => (value !== undefined && value !== null) || field === "catalog",
  );
  const merged = {
    prefix: name,
    channel: block && preRelease === true ? "preview" : undefined,
    ...Object.fromEntries(inBlock),
    catalog: defineCatalog(isRecord(block?.catalog) ? block.catalog : {}),
    ...Object.fromEntries(setInCode),
  };

  const warnings = checkOptions(merged);
  const options = merged as unknown as Options<C>;
  const missing = sourceOptions.find((option) => options[option] && !sources[option]);
  if (missing) {
    throw new TypeError(
      `releaseControl: "signalbox/rules" has no source for ${missing}. Import from "signalbox".`,
    );
  }
  const isLive = !isProduction && !isSourceInCode && addressesOf(options).some(isRemote);
  if (!isLive) return { options, warnings, notes: [] };
  // The author must hear of a bad address now, though it is not used until the extension ships.
  const { problem } = chooseFlagService({}, {}, serviceIn(options));
  if (problem) warnings.push(problem);
  return { options: withoutSource(options), warnings, notes: [NOT_FOLLOWED] };
}

/** `undefined` stands for LaunchDarkly's own hosts. */
function addressesOf(options: ReleaseControlOptions<Catalog>): (string | undefined)[] {
  const { rulesUrl, ofrepUrl, clientSideId, baseUrl } = options;
  return clientSideId ? [baseUrl] : [rulesUrl ?? ofrepUrl ?? []].flat();
}

function isRemote(address: string | undefined): boolean {
  return address === undefined || !URL.canParse(address) || !isLoopback(new URL(address).hostname);
}

/** The key stays, so that a rehearsal through the `rulesUrl` setting is still checked. */
function withoutSource<C extends Catalog>(options: Options<C>): Options<C> {
  return { ...options, rulesUrl: undefined, ofrepUrl: undefined, clientSideId: undefined };
}
