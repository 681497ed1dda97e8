import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** The licence of every package that these bundled files come from, and of what those depend on. */
export function thirdPartyNotices(root, inputs) {
  const folders = new Set(
    inputs.flatMap((input) => {
      const folder = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0];
      return folder ? [join(root, folder)] : [];
    }),
  );
  const notices = [];
  // The set grows as it is read: a package may come with its dependencies already inside it.
  for (const folder of folders) {
    const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    for (const name of Object.keys(manifest.dependencies ?? {})) folders.add(locate(name, folder));
    const texts = readdirSync(folder)
      .filter((file) => /^(licen[cs]e|notice)/i.test(file))
      .map((file) => readFileSync(join(folder, file), "utf8").trim());
    const heading = `${manifest.name} ${manifest.version} (${manifest.license})`;
    notices.push([heading, ...texts].join("\n\n"));
  }
  const rule = `\n\n${"-".repeat(80)}\n\n`;
  return `${["Signalbox includes the following software.", ...notices.sort()].join(rule)}\n`;
}

function locate(name, from) {
  const folder = join(from, "node_modules", name);
  if (existsSync(folder)) return folder;
  if (from === dirname(from)) throw new Error(`${name} is not installed.`);
  return locate(name, dirname(from));
}
