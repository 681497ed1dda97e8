// The README's path for a new author, with each way of packaging an extension.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { run } from "../../src/cli/demo/processes";
import { root } from "../support/cleanup";
import { startEditor } from "../support/editor";
import { runNode } from "../support/sidecar";
import { staticHost } from "../support/static-host";
import { becomes } from "../support/wait";
import { install, sources } from "./adopter";
import { kinds, newExtension } from "./new-extension";

const edit = (path, change) => writeFileSync(path, change(readFileSync(path, "utf8")));
const vsce = join(root, "node_modules", "@vscode", "vsce", "vsce");

async function adoptIn(name, origin) {
  const { cwd, entry } = newExtension(name);
  async function signalbox(line) {
    const script = join(cwd, "node_modules", "signalbox", "dist", "cli.js");
    const { exited, output } = runNode([script, ...line.split(" ")], {}, { cwd });
    assert.deepEqual([await exited, output.stderr], [0, ""]);
    return output.stdout;
  }
  const publish = () => signalbox("publish flags.yaml --out site/rules.json --key private.pem");
  const host = await staticHost(join(cwd, "site"));

  await install(cwd, await sources[origin](), kinds[name].install);
  const printed = await signalbox("init");
  const publicKey = (await signalbox("keygen --out private.pem")).trim();
  await publish();

  const [imports, body] = printed.match(/(^ {2}(import|const) .*\n)+/gm);
  const filledIn = body
    .replace("https://example.com", host.url)
    .replace(/<.*>/, publicKey)
    .replace("publicKey })", "publicKey, pollSeconds: 0.2 })");
  const own = `${filledIn}control.whileEnabled(() => vscode.window.setStatusBarMessage("${name} is on"));`;
  assert.ok((imports + own).split("\n").length <= 10);
  edit(entry, (text) => imports + text.replace(/function activate.*\n/, (line) => line + own));

  const vsix = join(cwd, "..", `${name}.vsix`);
  const options = ["--allow-missing-repository", "--skip-license", "--out", vsix];
  await run(process.execPath, [vsce, "package", ...options], { cwd });
  return {
    vsix,
    async raise(rule, version) {
      const line = new RegExp(`\\[".*"\\](?= # Versions below this are ${rule})`);
      edit(join(cwd, "flags.yaml"), (text) => text.replace(line, `["${version}"]`));
      await publish();
    },
  };
}

describe("A new extension with a rules file", () => {
  for (const [name, origin] of [
    ["plain", "npm pack"],
    ["esbuild", "a git URL"],
    ["webpack", "npm pack"],
  ]) {
    it(`(${name}, from ${origin}) ships only the library, and is deprecated, killed and revived`, async function () {
      this.timeout(10 * 60_000);
      const { vsix, raise } = await adoptIn(name, origin);
      const files = unzipSync(readFileSync(vsix));
      const code = Object.keys(files).filter((path) => /\.(js|pem|yaml)$/.test(path));
      assert.deepEqual(
        code.map((path) => path.replace("extension/", "")).sort(),
        name === "plain"
          ? ["catalog.js", "extension.js", "node_modules/signalbox/dist/library.js"]
          : ["dist/extension.js"],
      );
      for (const path of code)
        assert.doesNotMatch(Buffer.from(files[path]).toString(), /kafka|sidecar|commander/i);

      const window = await (await startEditor({ packages: [vsix] })).open({ wait: false });
      const isOn = async () =>
        (await window.page.locator(".statusbar").innerText()).includes(`${name} is on`);
      await becomes(isOn, true);
      await raise("deprecated", "2.0.0");
      await window.toast(`This version of ${name} is no longer supported`).waitFor();
      await raise("disabled", "2.0.0");
      await window.toast(`${name} 1.0.0 is disabled`).waitFor();
      await becomes(isOn, false);
      await raise("disabled", "1.0.0");
      await becomes(isOn, true);
    });
  }
});
