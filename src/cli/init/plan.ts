// Decides what `init` will do. Every refusal comes from here, before anything is written.
import { existsSync } from "node:fs";
import { join, posix, relative, sep } from "node:path";
import { checkRulesUrl } from "../../core/service";
import { BAD_USAGE, Refusal } from "../arguments";
import { DEFAULT_PATHS, parseBlock } from "../project/block";
import { catalogFilesIn } from "../project/find-catalog";
import { publicKeyOf, readKeys } from "../publish/keys";
import { readBuildSetup } from "./build-setup";
import { type Dialect, type EntryPoint, findEntryPoints, likelyDialect } from "./entry-point";
import { type Manifest, parseManifest } from "./manifest";
import type { ProjectCode } from "./next-steps";
import { includingPattern, type PackagingRules, placeOf } from "./packaging";
import { prefixOf } from "./prefix";
import { readUtf8 } from "./project-files";

export interface InitOptions {
  url?: string;
  prefix?: string;
  catalog?: boolean;
}

/** Paths start from the project's root, and have forward slashes. */
export interface Plan {
  root: string;
  manifestText: string;
  manifest: Manifest;
  packaging: PackagingRules;
  hasBundler: boolean;
  code: ProjectCode;
  prefix: string;
  flags: string;
  out: string;
  /** The block's own address beats `--url`, since nothing is overwritten. */
  rulesUrl: string | undefined;
  /** Whether the block is to get a `publicKey`. */
  needsKey: boolean;
  /** The public half of a private.pem that is there already. */
  existingKey: string | undefined;
}

export async function planInit(root: string, options: InitOptions): Promise<Plan> {
  const manifestText = await readUtf8(root, "package.json");
  const manifest = parseManifest(manifestText);
  const block = parseBlock(manifestText, "package.json", root);
  if (options.url !== undefined) checkUrl(options.url, manifest);
  const packaging = { files: manifest.files, vscodeignore: await readUtf8(root, ".vscodeignore") };
  // This refuses a .gitignore that could not be added to.
  await readUtf8(root, ".gitignore");

  const needsKey = options.url !== undefined && !block?.publicKeys.length;
  if (needsKey) refuseToShipKey(packaging);
  const build = readBuildSetup(root, manifest);
  const entryPoints = findEntryPoints(root, manifest, build);
  const dialect = entryPoints[0]?.dialect ?? likelyDialect(root, manifest);
  let catalog = catalogFilesIn(root)[0];
  if (options.catalog || options.url === undefined) {
    catalog ??= freeCatalogPath(root, entryPoints[0], dialect);
  }
  const fromRoot = (path: string) => relative(root, path).replaceAll(sep, "/");
  return {
    root,
    manifestText,
    manifest,
    packaging,
    hasBundler: build.hasBundler,
    code: { root, entryPoints, dialect, isModulePackage: manifest.type === "module", catalog },
    prefix: choosePrefix(manifest, options.prefix),
    flags: block ? fromRoot(block.flags) : DEFAULT_PATHS.flags,
    out: block ? fromRoot(block.out) : DEFAULT_PATHS.out,
    rulesUrl: block?.rulesUrls[0] ?? options.url,
    needsKey,
    existingKey: needsKey ? await readExistingKey(root) : undefined,
  };
}

function checkUrl(url: string, manifest: Manifest): void {
  const problem = checkRulesUrl(url);
  if (problem) throw new Refusal(`--url ${problem}.`, BAD_USAGE);
  const otherSource = ["clientSideId", "ofrepUrl"].find((field) => manifest.signalbox?.[field]);
  if (otherSource) {
    throw new Refusal(
      `package.json has signalbox.${otherSource}, and an extension has one source. Remove it, or leave out --url.`,
    );
  }
}

function refuseToShipKey(packaging: PackagingRules): void {
  const pattern = includingPattern(packaging, DEFAULT_PATHS.privateKey);
  if (!pattern) return;
  throw new Refusal(
    `"${pattern}" in ${placeOf(packaging)} would put the private key in your VSIX. Narrow it, and run this again.`,
  );
}

async function readExistingKey(root: string): Promise<string | undefined> {
  const path = relative(".", join(root, DEFAULT_PATHS.privateKey));
  if (!existsSync(path)) return undefined;
  const keys = await readKeys([path]);
  return keys.map(publicKeyOf)[0];
}

function choosePrefix(manifest: Manifest, given: string | undefined): string {
  const declared = manifest.signalbox?.prefix;
  if (typeof declared !== "string") return given ?? prefixOf(manifest);
  if (given === undefined || given === declared) return declared;
  throw new Refusal(
    `package.json has the prefix ${declared} already. Change signalbox.prefix there, or leave out --prefix.`,
  );
}

function freeCatalogPath(root: string, entry: EntryPoint | undefined, dialect: Dialect): string {
  const usualFolder = existsSync(join(root, "src")) ? "src" : ".";
  const usualExtension = dialect === "typescript" ? ".ts" : ".js";
  const folder = entry ? posix.dirname(entry.path) : usualFolder;
  const extension = entry ? posix.extname(entry.path).replace(/x$/, "") : usualExtension;
  const paths = ["catalog", "signalbox-catalog"].map((name) =>
    posix.join(folder, name + extension),
  );
  const free = paths.find((path) => !existsSync(join(root, path)));
  if (!free) throw new Refusal(`${paths.join(" and ")} exist, and are not catalogs. Rename one.`);
  return free;
}
