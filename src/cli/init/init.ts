import { existsSync } from "node:fs";
import { dirname, join, posix, relative, sep } from "node:path";
import { messageOf } from "../../core/log";
import { Refusal } from "../arguments";
import { DEFAULT_PATHS, keySources, readBlock } from "../project/block";
import { projectRoot } from "../project/sources";
import { keygen } from "../publish/keys";
import { publish } from "../publish/publish";
import { replaceFile } from "../text-file";
import { completeManifest } from "./complete-manifest";
import { guardSteps, releaseControlSteps } from "./next-steps";
import {
  certificatesIn,
  includingPattern,
  isPackaged,
  libraryFiles,
  libraryPatterns,
  packagesLibrary,
  placeOf,
  publishedPattern,
} from "./packaging";
import { type InitOptions, type Plan, planInit } from "./plan";
import { addIgnorePatterns, createUnlessPresent } from "./project-files";
import { catalogSource, flagFileSource } from "./templates";
import { compatibilityWarnings } from "./warnings";

/** Adds to the extension around `folder` whatever it lacks for release control. */
export async function init(folder: string, options: InitOptions): Promise<void> {
  const root = projectRoot(folder);
  if (!root) {
    throw new Refusal("There is no package.json here. Run this in your extension's folder.");
  }
  const plan = await planInit(root, options);
  const { code, prefix } = plan;
  const library = plan.rulesUrl ? "signalbox/rules" : "signalbox";

  // The key is ignored before it exists, so that no failure leaves it to be committed.
  const certificates = certificatesIn(root).map((path) => `!${path}`);
  await addIgnorePatterns(root, ".gitignore", ["*.pem", ...certificates]);
  await keepOutOfVsix(plan);
  if (code.catalog) {
    await createUnlessPresent(root, code.catalog, catalogSource(code.dialect, library, prefix));
  }
  await createUnlessPresent(root, plan.flags, flagFileSource(schemaPath(root, plan.flags)));
  await updateManifest(plan, await blockFields(plan));
  if (options.url) await publishOnce(plan);

  if (options.url && options.url !== plan.rulesUrl) {
    console.error(
      `package.json keeps its rulesUrl, ${plan.rulesUrl}. To change it, edit it there.`,
    );
  }
  for (const warning of compatibilityWarnings(plan.manifest, plan.hasBundler)) {
    console.error(warning);
  }
  console.log(`\n${nextSteps(plan, library)}`);
}

async function keepOutOfVsix({ root, manifest, packaging, hasBundler, flags, out }: Plan) {
  for (const path of [DEFAULT_PATHS.privateKey, flags, out]) {
    const pattern = includingPattern(packaging, path);
    const place = placeOf(packaging);
    if (pattern) console.error(`"${pattern}" in ${place} puts ${path} in your VSIX. Narrow it.`);
  }
  if (packaging.files) return;
  const certificates = certificatesIn(root).filter((path) => isPackaged(packaging, path));
  const patterns = [flags, "**/*.pem", ...certificates.map((path) => `!${path}`)];
  if (isPackaged(packaging, out)) patterns.push(publishedPattern(root, out));
  // A bundler that is there only for a webview leaves node_modules in the VSIX.
  if (!hasBundler || packagesLibrary(packaging)) patterns.push(...libraryPatterns(manifest));
  await addIgnorePatterns(root, ".vscodeignore", patterns);
}

/** Makes the key, if the block needs one and there is none. */
async function blockFields(plan: Plan): Promise<Record<string, string>> {
  const fields: Record<string, string> = {};
  if (plan.rulesUrl) fields.rulesUrl = plan.rulesUrl;
  if (plan.needsKey) {
    const path = DEFAULT_PATHS.privateKey;
    fields.publicKey = plan.existingKey ?? (await keygen(join(plan.root, path)));
    console.log(
      plan.existingKey
        ? `Kept ${path}`
        : `Created ${path}. Keep a copy: what you ship will trust no other key.`,
    );
  }
  if (plan.rulesUrl || plan.manifest.signalbox) fields.prefix = plan.prefix;
  return fields;
}

async function updateManifest(plan: Plan, block: Record<string, string>): Promise<void> {
  const { packaging } = plan;
  const listsLibrary = packaging.files && !plan.hasBundler;
  const library = listsLibrary ? libraryFiles(plan.manifest) : [];
  const { text, added } = completeManifest(plan.manifestText, {
    prefix: plan.prefix,
    block,
    hasCatalog: plan.code.catalog !== undefined,
    files: library.filter((path) => !isPackaged(packaging, path)),
  });
  if (added.length === 0) return;
  await replaceFile(join(plan.root, "package.json"), text);
  console.log(["Added to package.json:", ...added].join("\n  "));
}

/** The host may not exist yet, so it is not asked. */
async function publishOnce({ root, out }: Plan): Promise<void> {
  if (existsSync(join(root, out))) {
    console.log(`Kept ${out}`);
    return;
  }
  if (keySources(undefined, await readBlock(root)).length === 0) {
    console.error(`The private key is not here, so ${out} is not written.`);
    return;
  }
  try {
    await publish(root, { live: false, catalog: false, quiet: true });
  } catch (error) {
    throw new Refusal(`${messageOf(error)}\n${out} is not written. Fix that, and run this again.`);
  }
  console.log(`Created ${out}`);
}

function nextSteps({ code, prefix, manifest, rulesUrl, out }: Plan, library: string): string {
  if (rulesUrl) {
    const upload = `Then upload ${out} to ${rulesUrl}, check it with "npx signalbox verify", and ship.`;
    return `${guardSteps(code, library)}\n\n${upload}`;
  }
  const blockNamesSource = manifest.signalbox?.clientSideId ?? manifest.signalbox?.ofrepUrl;
  if (blockNamesSource || !code.catalog) return guardSteps(code, library);
  return releaseControlSteps(code, code.catalog, prefix);
}

/** From the flag file's folder. In a workspace of packages, Signalbox is installed further up. */
function schemaPath(root: string, flags: string): string {
  const schema = "node_modules/signalbox/flags.schema.json";
  const places = [".", "..", "../..", "../../.."].map((up) => join(root, up, schema));
  const installed = places.find((place) => existsSync(place)) ?? join(root, schema);
  const path = relative(dirname(join(root, flags)), installed).replaceAll(sep, posix.sep);
  return path.startsWith(".") ? path : `./${path}`;
}
