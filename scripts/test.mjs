// node scripts/test.mjs [--all] [--skip-quick]
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";

const folders = (names) => names.split(" ").map((name) => `test/${name}`);

// Most of these wait more than they work, so there are more jobs than cores.
const withoutEditor = folders(
  "sidecar released delivery cli sources app control protocol platform core",
);
const quick = [["--parallel", "--jobs", "4", ...withoutEditor], folders("host smoke")];
const slow = [folders("hosting ui install"), folders("guard"), folders("kafka"), folders("newest")];

const has = (option) => process.argv.includes(option);
const mocha = createRequire(import.meta.url).resolve("mocha/bin/mocha.js");
for (const args of [...(has("--skip-quick") ? [] : quick), ...(has("--all") ? slow : [])]) {
  const { status } = spawnSync(process.execPath, [mocha, ...args], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}
