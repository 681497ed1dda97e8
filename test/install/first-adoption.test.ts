// The README's path for a new author, with each way of packaging an extension.
import assert from "node:assert/strict";
import { exec } from "node:child_process";
import { cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { unzipSync } from "fflate";
import { run } from "../../src/cli/demo/processes";
import { cleanEnvironment, root } from "../support/cleanup";
import { startEditor } from "../support/editor";
import { staticHost } from "../support/static-host";
import { becomes } from "../support/wait";
import { install, setBlock, sources } from "./adopter";
import { kinds, newExtension } from "./new-extension";

const vsce = join(root, "node_modules", "@vscode", "vsce", "vsce");

/** Does what `init` printed: one file is renamed, and three lines take its place. */
function followSteps(cwd, printed) {
  const [, entry, renamed] = /Rename (\S+) to (\S+),/.exec(printed);
  const lines = printed.match(/^ {2}(import|export|const|module)\b.*$/gm);
  assert.equal(lines.length, 3);
  renameSync(join(cwd, entry), join(cwd, renamed));
  writeFileSync(join(cwd, entry), lines.join("\n"));
}

function assertInstalledAlone(cwd) {
  const installed = join(cwd, "node_modules", "signalbox");
  assert.deepEqual(readdirSync(installed).sort(), [
    "CHANGELOG.md",
    "LICENSE",
    "README.md",
    "dist",
    "docs",
    "examples",
    "flags.schema.json",
    "media",
    "package.json",
  ]);
  const { packages } = JSON.parse(readFileSync(join(cwd, "package-lock.json"), "utf8"));
  const { dependencies, optionalDependencies, peerDependencies } =
    packages["node_modules/signalbox"];
  assert.deepEqual({ ...dependencies, ...optionalDependencies, ...peerDependencies }, {});
}

/** Goes from an empty folder to a VSIX, and an uploaded rules file. */
async function adoptIn(name, origin) {
  const cwd = newExtension(name);
  const host = await staticHost();
  const upload = () => cpSync(join(cwd, "site"), host.folder, { recursive: true });
  async function signalbox(line) {
    const options = { cwd, env: cleanEnvironment() };
    const command = `npx --offline signalbox ${line}`;
    const { stdout, stderr } = await promisify(exec)(command, options);
    assert.equal(stderr, "");
    return stdout;
  }

  await install(cwd, await sources[origin](), kinds[name].install);
  assertInstalledAlone(cwd);
  followSteps(cwd, await signalbox(`init --url ${host.url}/rules.json`));
  setBlock(cwd, (block) => ({ ...block, pollSeconds: 0.2 }));
  upload();

  const vsix = join(cwd, `${name}.vsix`);
  const options = ["--allow-missing-repository", "--skip-license", "--out", vsix];
  await run(process.execPath, [vsce, "package", ...options], { cwd });
  await signalbox(`verify --vsix ${name}.vsix`);
  return { vsix, signalbox, upload };
}

function assertShips(vsix, expected) {
  const files = unzipSync(readFileSync(vsix));
  const paths = Object.keys(files).filter((path) => /\.(m?js|pem|yaml)$|site\//.test(path));
  assert.deepEqual(paths.map((path) => path.replace("extension/", "")).sort(), expected);
  for (const path of paths) {
    assert.doesNotMatch(Buffer.from(files[path]).toString(), /kafka|sidecar|commander/i);
  }
}

const unbundled = (ending) => [
  "extension.js",
  "main.js",
  `node_modules/signalbox/dist/library.${ending}`,
  `node_modules/signalbox/dist/rules.${ending}`,
];

describe("A new extension with a rules file", () => {
  for (const [name, origin, shipped] of [
    ["plain", "npm pack", unbundled("js")],
    ["esm", "npm pack", unbundled("mjs")],
    ["esbuild", "npm pack", ["dist/extension.js"]],
    ["webpack", "a git URL", ["dist/extension.js"]],
  ]) {
    it(`(${name}, from ${origin}) ships only the library, and is killed and recovered`, async function () {
      this.timeout(15 * 60_000);
      const { vsix, signalbox, upload } = await adoptIn(name, origin);
      assertShips(vsix, shipped);

      const window = await (await startEditor({ packages: [vsix] })).open({ wait: false });
      const isOn = async () =>
        (await window.page.locator(".statusbar").innerText()).includes(`${name} is on`);
      await becomes(isOn, true);

      await signalbox('disable 1.0.0 --message "It can lose your work." --go-back-to 0.9.0');
      upload();
      const notice = window.toast(`${name} 1.0.0 is disabled`);
      await notice.getByText("It can lose your work.").waitFor();
      await notice.getByRole("button", { name: "Go Back to 0.9.0" }).waitFor();
      await becomes(isOn, false);
      assert.match(await signalbox("verify"), /^ +1\.0\.0 +disabled$/m);

      await window.reload(false);
      await notice.waitFor();
      assert.equal(await isOn(), false);

      await signalbox("enable 1.0.0");
      upload();
      await becomes(isOn, true);
    });
  }
});
