import assert from "node:assert/strict";
import { openWindow } from "../support/editor";
import { flagService } from "../support/flag-service";
import { becomes, eventually } from "../support/wait";

const sending = (...notices) => ({ "ide.global.notices": notices });

describe("Notices in the workbench", () => {
  it("show links, commands and icons as plain text", async () => {
    const message = "See [x](command:workbench.action.quit) $(zap) [y](https://example.com)";
    const { window } = await openWindow({ env: (await flagService(sending({ message }))).env });
    await becomes(() => window.toasts(), [`warning: ${message}`]);
    assert.equal(await window.toast("See").locator(".notification-list-item-message a").count(), 0);

    await window.show("Flags");
    await window.hasRow("Flags", /See \[x\]\(command:workbench.action.quit\) \$\(zap\)/);
    await window.statusItem().click();
    await window.asks("Signalbox: Notices");
    assert.equal(
      (await window.prompt.locator(".monaco-list-row").innerText()).replaceAll("\u200B", "").trim(),
      message,
    );
    assert.equal(await window.page.locator(".codicon-zap").count(), 0);
  });

  it("toast once for an install, and Don't Show Again holds in another window and after a reload", async () => {
    const old = { id: "one", message: "Old news" };
    const fresh = { type: "info", message: "Fresh news" };
    const flags = await flagService(sending(old));
    const { editor, window } = await openWindow({ env: flags.env });
    await window.press("Don't Show Again");
    await becomes(() => window.statusItem().count(), 0);

    await flags.set(sending({ ...old, message: "Old news, reworded" }, "not a notice", fresh));
    await becomes(() => window.toasts(), ["warning: Old news", "info: Fresh news"]);
    assert.match(editor.log(), /notice 2 is skipped/);
    const other = await editor.open();
    await window.reload();
    for (const each of [window, other]) {
      await becomes(() => each.statusItem().getAttribute("aria-label"), /^(?!.*Old).*Fresh news/s);
      assert.deepEqual(await each.toasts(), []);
    }
    await window.show("Flags");
    await window.hasRow("Flags", /Old news, reworded/);
  });

  it("are short enough to show, and open whole in a tab", async () => {
    const long = (word, times) => ({ message: `${`${word} `.repeat(times)}The end.` });
    const flags = await flagService(sending(long("first", 280)));
    const { window } = await openWindow({ env: flags.env });
    const lastLine = window.page.locator(".view-line", { hasText: /The.end/ });
    await window.press("Show All");
    await lastLine.waitFor();
    await window.execute("workbench.action.closeAllEditors");
    await window.clearToasts();

    const reasons = ["alpha", "gamma", "omega"].map((word) => long(word, 55));
    await flags.set({ ...sending(...reasons), "ide.global.enable": false });
    await window.toast("is disabled").getByRole("button", { name: "Show All" }).click();
    await becomes(() => lastLine.last().innerText(), /omega/);
    await window.toast("is disabled").getByRole("button", { name: "Update" }).waitFor();
  });

  it("open their link as it was written", async () => {
    const url = "https://example.com/a%2Fb?a=1%26b&q=c%2B%2B#x%20y";
    const { window } = await openWindow({
      env: (await flagService(sending({ message: "News", url }))).env,
    });
    await window.page.evaluate("window.open = (address) => void (window.opened = address)");
    await window.press("Learn More");
    await window.press("Open");
    await becomes(() => window.page.evaluate("window.opened"), url);
  });

  it("open from the Flags view, and a screen reader hears the current ones", async () => {
    const flags = await flagService(sending({ message: "First" }));
    const { window } = await openWindow({ env: flags.env });
    const spoken = () => window.statusItem().getAttribute("aria-label");
    await becomes(spoken, /First/);
    await flags.set(sending({ message: "Second" }));
    await becomes(spoken, /^(?!.*First).*Second/);
    await window.toast("Second").waitFor();
    await window.clearToasts();
    await window.toast("Second").waitFor({ state: "detached" });

    await window.show("Flags");
    await window.hasRow("Flags", /Sidecar \| running\nIDE project \| live/);
    // The view is redrawn just after it opens, and VS Code drops a click that lands during a redraw.
    const button = window.toast("Second").getByRole("button", { name: "Don't Show Again" });
    await eventually(async () => {
      await window.row("Flags", /^Second/).click();
      await button.waitFor({ timeout: 3000 });
    });
  });

  it("interrupt three times at most for one update, and are all listed", async () => {
    const notices = [..."ABCDE"].map((letter) => ({ message: `Notice ${letter}` }));
    const { window } = await openWindow({ env: (await flagService(sending(...notices))).env });
    await window.sidecar();
    await window.execute("notifications.showList");
    const listed = window.page.locator(".notifications-center .notification-list-item-message");
    await becomes(() => listed.allInnerTexts(), ["Notice C", "Notice B", "Notice A"]);
    await window.begin("signalbox.showNotices");
    await becomes(() => window.prompt.locator(".monaco-list-row").count(), 5);
  });
});
