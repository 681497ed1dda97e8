import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { version } from "../../package.json";
import { root, scratchFolder } from "../support/cleanup";
import { serve } from "../support/command";
import { openWindow } from "../support/editor";
import { becomes, isRunning } from "../support/wait";

const disabled = `error: Signalbox ${version} is disabled. Its publisher has turned this version off.`;

describe("The installed VSIX", () => {
  it("follows the example file: deprecated, then disabled, then back", async () => {
    const file = join(scratchFolder(), "flags.yaml");
    cpSync(join(root, "examples", "flags.yaml"), file);
    const edit = (from, to) => writeFileSync(file, readFileSync(file, "utf8").replace(from, to));
    // The example has each entry commented out.
    edit(/# (- versions: <.*\n {2})# /, "$1");
    const { window } = await openWindow({ env: (await serve(file)).env });
    const warning = "This version of Signalbox is deprecated.";
    await becomes(() => window.toasts(), [`warning: ${warning}`]);
    await window.toast(warning).getByRole("button", { name: "Update", exact: true }).click();
    await window.page.getByRole("tab", { name: /Extension: Signalbox/ }).waitFor();
    await window.sidecar();
    const [first] = await window.liveSidecars();

    const deprecated = readFileSync(file, "utf8");
    edit(/# (- versions: \d.*\n {2})# /, "$1");
    await becomes(
      async () => (await window.toasts()).at(-1),
      `${disabled} This version can lose your work.`,
    );
    await becomes(() => isRunning(first), false);

    writeFileSync(file, deprecated);
    await window.sidecar();
    assert.deepEqual((await window.toasts()).slice(2), ["info: Signalbox is enabled again."]);
  });
});
