import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { run } from "../../src/cli/demo/processes";
import { root, scratchFolder } from "../support/cleanup";

/** The work tree as a fresh clone would have it. Nothing that is built here disturbs `dist`. */
function freshCopy() {
  const copy = scratchFolder();
  const files = execFileSync(
    "git",
    ["ls-files", "-z", "--cached", "--others", "--exclude-standard"],
    { cwd: root },
  );
  for (const file of String(files).split("\0")) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(copy, file));
  }
  return copy;
}

/** Each gives what to pass to `npm install`. */
export const sources = {
  async "npm pack"() {
    const cwd = freshCopy();
    symlinkSync(join(root, "node_modules"), join(cwd, "node_modules"), "junction");
    await run("npm", ["pack"], { cwd });
    return join(
      cwd,
      readdirSync(cwd).find((name) => name.endsWith(".tgz")),
    );
  },

  async "a git URL"() {
    const cwd = freshCopy();
    const author = [
      "-c",
      "user.name=test",
      "-c",
      "user.email=test@example.com",
      "-c",
      "commit.gpgsign=false",
    ];
    for (const args of [["init"], ["add", "."], [...author, "commit", "-m", "Test"]])
      await run("git", args, { cwd });
    return `git+${pathToFileURL(cwd)}`;
  },
};

/** The example extension, outside the checkout, with Signalbox installed from there. */
export async function adopter(source) {
  const cwd = join(scratchFolder(), "hello");
  mkdirSync(cwd);
  cpSync(join(root, "examples", "hello"), cwd, { recursive: true });
  await run(
    "npm",
    ["install", "--save-dev", "--prefer-offline", "--no-audit", "--no-fund", source],
    { cwd },
  );
  return cwd;
}
