import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { run } from "../../src/cli/demo/processes";
import { deferToEnd, root, scratchFolder } from "../support/cleanup";

/** The work tree as a fresh clone would have it. Nothing that is built here disturbs `dist`. */
function freshCopy() {
  const copy = scratchFolder(deferToEnd);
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

const makers = {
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

/** Each gives what to pass to `npm install`, and makes it once. */
export const sources = Object.fromEntries(
  Object.entries(makers).map(([name, make]) => {
    let made;
    return [name, () => (made ??= make())];
  }),
);

export function install(cwd, source, save = "--save-dev") {
  return run("npm", ["install", save, "--prefer-offline", "--no-audit", "--no-fund", source], {
    cwd,
  });
}

/** Changes the `signalbox` block of the extension in a folder. */
export function setBlock(folder, change) {
  const path = join(folder, "package.json");
  const manifest = JSON.parse(readFileSync(path, "utf8"));
  writeFileSync(path, JSON.stringify({ ...manifest, signalbox: change(manifest.signalbox) }));
}

/** An example extension, outside the checkout, with Signalbox installed from there. */
export async function adopter(source, example = "hello") {
  const cwd = join(scratchFolder(), example);
  cpSync(join(root, "examples", example), cwd, { recursive: true });
  await install(cwd, source);
  return cwd;
}

/** What a VSIX of the example would hold. It has been type-checked too. */
export async function builtExample(example) {
  const cwd = await adopter(await sources["npm pack"](), example);
  await run(process.execPath, [join(root, "node_modules", "typescript", "bin", "tsc"), "-p", cwd]);
  await run("npm", ["run", "build"], { cwd });
  rmSync(join(cwd, "node_modules"), { recursive: true });
  return cwd;
}
