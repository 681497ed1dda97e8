import { existsSync } from "node:fs";
import { appendFile, mkdir, writeFile } from "node:fs/promises";
import { dirname, join, posix, resolve } from "node:path";
import { Refusal } from "../arguments";
import { catalogFilesIn } from "../project/find-catalog";
import { projectRoot, readSources } from "../project/sources";
import { readBytes, replaceFile } from "../text-file";
import { completeManifest, type Manifest, parseManifest } from "./manifest";
import { keyPatterns, libraryPatterns, missingLines, usesBundler } from "./packaging";
import { catalogSource, type Dialect, flagFileSource, nextSteps } from "./templates";

/** Adds to the extension around `folder` whatever it lacks for release control. */
export async function init(folder: string, givenPrefix: string | undefined): Promise<void> {
  const root = projectRoot(folder);
  if (!root)
    throw new Refusal("There is no package.json here. Run this in your extension's folder.");
  const original = await readUtf8(root, "package.json");
  const manifest = parseManifest(original);
  const ignored = {
    git: await readUtf8(root, ".gitignore"),
    vsix: await readUtf8(root, ".vscodeignore"),
  };
  const prefix = givenPrefix ?? /"([^"]+)\.remoteFlags"/.exec(original)?.[1] ?? manifest.name;
  const { entry, dialect } = entryOf(root, manifest);

  const catalog = catalogFilesIn(root)[0] ?? freeCatalogPath(root, entry);
  await create(root, catalog, catalogSource(dialect, prefix));
  const title = manifest.displayName?.startsWith("%") ? undefined : manifest.displayName;
  await create(root, "flags.yaml", flagFileSource(schemaPath(root), title ?? manifest.name));

  const { text, added } = completeManifest(original, manifest, prefix);
  if (added.length > 0) await replaceFile(join(root, "package.json"), text);
  for (const addition of added) console.log(`Added ${addition} to package.json`);

  await append(root, ".gitignore", ignored.git, keyPatterns(root, ""));
  const unshipped = [
    "flags.yaml",
    ...keyPatterns(root, "**/"),
    ...libraryPatterns(manifest, ignored.vsix),
  ];
  if (manifest.files === undefined) await append(root, ".vscodeignore", ignored.vsix, unshipped);
  else
    console.log(
      `package.json has "files", which rules out a .vscodeignore. Hold it to: ${unshipped.join(" ")}`,
    );
  if (!usesBundler(manifest) && !Object.hasOwn(manifest.dependencies, "signalbox")) {
    console.log(
      'With no bundler, a VSIX has only "dependencies". Run: npm install --save-prod signalbox',
    );
  }
  console.log(nextSteps(dialect, prefix, entry, specifier(entry, catalog, manifest)));
}

/** Its byte-order mark and line ends are kept, since it is to be added to. */
async function readUtf8(root: string, path: string): Promise<string> {
  const bytes = (await readBytes(join(root, path))) ?? Buffer.alloc(0);
  if (bytes.includes(0))
    throw new Refusal(`${path} is in UTF-16, which git and npm do not read. Save it as UTF-8.`);
  return bytes.toString();
}

/** The source file that has `activate()`. */
function entryOf(root: string, manifest: Manifest): { entry: string; dialect: Dialect } {
  const sources = readSources(root);
  const main = posix.normalize(manifest.main ?? manifest.browser ?? "extension.js");
  const activating = [...sources].filter(([, text]) =>
    /\b(function|const) activate\b|exports\.activate\b/.test(text),
  );
  const fallback = existsSync(join(root, "tsconfig.json")) ? "src/extension.ts" : "extension.js";
  const entry =
    ["src/extension.ts", main, `${main}.js`, "src/extension.js"].find((path) =>
      sources.has(path),
    ) ??
    activating[0]?.[0] ??
    fallback;
  if (/\.[cm]?ts$/.test(entry)) return { entry, dialect: "typescript" };
  return {
    entry,
    dialect: /^(import|export)\s/m.test(sources.get(entry) ?? "") ? "module" : "commonjs",
  };
}

function freeCatalogPath(root: string, entry: string): string {
  const paths = ["catalog", "signalbox-catalog"].map((name) =>
    posix.join(posix.dirname(entry), name + posix.extname(entry)),
  );
  const free = paths.find((path) => !existsSync(join(root, path)));
  if (!free) throw new Refusal(`${paths.join(" and ")} exist, and are not catalogs. Rename one.`);
  return free;
}

/** In a workspace of packages, signalbox is installed further up. */
function schemaPath(root: string): string {
  const schema = "node_modules/signalbox/flags.schema.json";
  const above = ["./", "../", "../../", "../../../"].find((up) =>
    existsSync(resolve(root, up, schema)),
  );
  return (above ?? "./") + schema;
}

function specifier(entry: string, catalog: string, { type }: Manifest): string {
  const path = posix.relative(posix.dirname(entry), catalog).replace(/ts$/, "js");
  return (
    (path.startsWith(".") ? "" : "./") + (type === "module" ? path : path.replace(/\.js$/, ""))
  );
}

async function create(root: string, path: string, text: string): Promise<void> {
  const file = join(root, path);
  if (existsSync(file)) return console.log(`Kept ${path}`);
  await mkdir(dirname(file), { recursive: true });
  await writeFile(file, text, { flag: "wx" });
  console.log(`Created ${path}`);
}

async function append(root: string, path: string, text: string, patterns: string[]) {
  const { missing, tail } = missingLines(text, patterns);
  if (missing.length === 0) return;
  await appendFile(join(root, path), tail);
  console.log(`Added to ${path}: ${missing.join(" ")}`);
}
