import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** These come already bundled, so esbuild sees no file of their dependencies. */
const prebundled = ["launchdarkly-js-client-sdk", "launchdarkly-js-sdk-common"];

/** Gives the licence of every package that these bundled files come from. */
export function thirdPartyNotices(root, inputs) {
  const folders = new Set(
    inputs.flatMap((input) => {
      const folder = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0];
      return folder ? [join(root, folder)] : [];
    }),
  );
  const notices = new Set();
  // The loop also visits the folders that it adds.
  for (const folder of folders) {
    const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    if (prebundled.includes(manifest.name)) {
      for (const name of Object.keys(manifest.dependencies)) folders.add(locate(name, folder));
    }
    const texts = readdirSync(folder)
      .filter((file) => /^(licen[cs]e|notice)/i.test(file))
      .map((file) => readFileSync(join(folder, file), "utf8").trim());
    const heading = `${manifest.name} ${manifest.version} (${manifest.license})`;
    notices.add([heading, ...texts].join("\n\n"));
  }
  const sections = ["Signalbox includes the following software.", ...Array.from(notices).sort()];
  return `${sections.join(`\n\n${"-".repeat(80)}\n\n`)}\n`;
}

function locate(name, from) {
  const folder = join(from, "node_modules", name);
  if (existsSync(folder)) return folder;
  if (from === dirname(from)) throw new Error(`${name} is not installed.`);
  return locate(name, dirname(from));
}
