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
    edit('["0.1.0"]', '["0.3.0"]');
    const { window } = await openWindow({ env: (await serve(file)).env });
    const warning = "This version of Signalbox is deprecated. Please update.";
    await becomes(() => window.toasts(), [`warning: ${warning}`]);
    await window.toast(warning).getByRole("button", { name: "Update", exact: true }).click();
    await window.page.getByRole("tab", { name: /Extension: Signalbox/ }).waitFor();
    await window.sidecar();
    const [first] = await window.liveSidecars();

    edit('["0.0.5"]', '["0.4.0"]');
    await becomes(async () => (await window.toasts()).at(-1), `${disabled} ${warning}`);
    await becomes(() => isRunning(first), false);

    edit('["0.4.0"]', '["0.0.5"]');
    await window.sidecar();
    assert.deepEqual((await window.toasts()).slice(2), ["info: Signalbox is enabled again."]);
  });
});
