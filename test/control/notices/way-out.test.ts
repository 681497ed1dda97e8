import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { becomes } from "../../support/wait";
import { disabling, install, toastOf, TURNED_OFF } from "./install";

const fault = { message: "It can lose your work.", disables: true };
const fixNotice = (fixedIn) => ({ type: "info", message: `${fixedIn} is out.`, fixedIn });
const afterGoingBack = (fixedIn) => ({ ...fixNotice(fixedIn), afterGoingBack: true });
/** It toasts at every start, and so shows that a window has looked at its notices. */
const deprecation = { type: "deprecation", message: "Old" };

describe("The way out of a disabled version", () => {
  for (const [fields, button] of [
    [[{}], "Update"],
    [[{ fixedIn: "1.4.1" }], "Update to 1.4.1"],
    [[{ goBackTo: "1.3.9" }], "Go Back to 1.3.9"],
    [[{ fixedIn: "1.4.1", goBackTo: "1.3.9" }], "Update to 1.4.1"],
    [[{ fixedIn: "1.10.0" }, { fixedIn: "1.9.0" }], "Update to 1.10.0"],
    [[{ goBackTo: "1.3.10" }, { goBackTo: "1.3.9" }], "Go Back to 1.3.9"],
    [[{ fixedIn: "1.4.0", goBackTo: "1.3.9" }], "Go Back to 1.3.9"],
    [[{ fixedIn: "soon", goBackTo: "1.4.0" }], "Update"],
  ]) {
    it(`is "${button}" for ${JSON.stringify(fields)}`, async () => {
      const { open } = await install(disabling(...fields.map((more) => ({ ...fault, ...more }))));
      const window = open("1.4.0");
      const { text, buttons } = await toastOf(window, "is disabled");
      assert.equal(text, `error: hello 1.4.0 is disabled. ${TURNED_OFF} It can lose your work.`);
      assert.deepEqual([buttons, window.installs], [[button], []]);
    });
  }

  it("opens the extension's page if the publisher names no version", async () => {
    const window = (await install(disabling(fault))).open("1.4.0");
    (await toastOf(window, "is disabled")).press("Update");
    await becomes(() => window.opened, ["test.hello"]);
    assert.deepEqual(window.installs, []);
  });

  for (const preRelease of [false, true]) {
    it(`updates without a pin, and ${preRelease ? "stays on" : "keeps off"} pre-releases`, async () => {
      const { open } = await install(disabling({ ...fault, fixedIn: "1.4.1" }));
      const window = open("1.4.0", { manifest: { preRelease } });
      (await toastOf(window, "is disabled")).press("Update to 1.4.1");
      const offer = await toastOf(window, "Reload the window");
      assert.doesNotMatch(offer.text, /1\.4\.1|installed|updated/);
      assert.deepEqual(window.installs, [["test.hello", { installPreReleaseVersion: preRelease }]]);
      assert.deepEqual(window.opened, []);
      offer.press("Reload Window");
      await becomes(() => window.opened, ["reload"]);
    });
  }

  async function afterUpdating() {
    const installed = await install(disabling({ ...fault, fixedIn: "1.4.1", goBackTo: "1.3.9" }));
    const window = installed.open("1.4.0");
    (await toastOf(window, "is disabled")).press("Update to 1.4.1");
    await toastOf(window, "Reload the window");
    await window.close();
    return installed;
  }

  it("says once that the fix has not come, and offers to go back instead", async () => {
    const { open } = await afterUpdating();
    const reloaded = open("1.4.0");
    const { text, buttons } = await toastOf(reloaded, "not available");
    assert.match(text, /hello 1\.4\.1 is not available to this editor yet, so you have 1\.4\.0/);
    assert.deepEqual(buttons, ["Go Back to 1.3.9"]);
    await reloaded.close();

    const next = open("1.4.0");
    await toastOf(next, "is disabled");
    assert.equal(next.toasts.length, 1);
  });

  it("says so too if the editor installed something older", async () => {
    const { open, service } = await afterUpdating();
    await service.set({ "ide.global.notices": [fixNotice("1.4.1")] });
    await toastOf(open("1.3.9"), "1.4.1 is not available to this editor yet, so you have 1.3.9");
  });

  for (const version of ["1.4.1", "1.5.0"]) {
    it(`is quiet about the fix if ${version} has come`, async () => {
      const { open, service } = await afterUpdating();
      await service.set({ "ide.global.notices": [{ ...deprecation, fixedIn: "1.4.1" }] });
      await becomes(open(version).told, ["warning: Old"]);
    });
  }

  it("goes back, and says that Auto Update is then off", async () => {
    const window = (await install(disabling({ ...fault, goBackTo: "1.3.9" }))).open("1.4.0");
    (await toastOf(window, "is disabled")).press("Go Back to 1.3.9");
    const { text, buttons } = await toastOf(window, "Reload the window");
    assert.match(text, /Auto Update off for hello/);
    assert.deepEqual([window.installs[0][0], buttons], ["test.hello@1.3.9", ["Reload Window"]]);
  });

  for (const [field, version, button] of [
    ["goBackTo", "1.3.9", "Go Back to 1.3.9"],
    ["fixedIn", "1.4.1", "Update to 1.4.1"],
  ]) {
    it(`opens the page and names the menu item if the editor refuses "${button}"`, async () => {
      const { open } = await install(disabling({ ...fault, [field]: version }));
      const window = open("1.4.0", { install: () => Promise.reject(new Error("Not found.")) });
      (await toastOf(window, "is disabled")).press(button);
      await toastOf(window, `"Install Specific Version", and pick ${version}.`);
      await becomes(() => window.opened, ["test.hello"]);
      assert.equal(window.toasts.length, 2);
      assert.match(window.problems().join(), /was not installed: Not found/);
    });
  }

  it("is offered anew when the publisher adds the fix", async () => {
    const { open, service } = await install(disabling({ ...fault, goBackTo: "1.3.9" }));
    const window = open("1.4.0");
    await toastOf(window, "is disabled");
    await service.set(disabling({ ...fault, fixedIn: "1.4.1" }));
    const buttons = () => window.toasts.flatMap((toast) => toast.buttons);
    await becomes(buttons, ["Go Back to 1.3.9", "Update to 1.4.1"]);
  });
});

describe("The notice of a fix", () => {
  const fixes = ["1.3.10", "2.0.1", "1.4.1"].map(afterGoingBack);

  it("reaches a user who went back once, for the nearest fix, and names Auto Update", async () => {
    const { open, service } = await install(disabling(fault));
    const disabled = open("1.4.0");
    await toastOf(disabled, "is disabled");
    await disabled.close();

    await service.set({ "ide.global.notices": [...fixes, deprecation] });
    const older = open("1.3.9");
    const { text, buttons } = await toastOf(older, "is out");
    assert.match(text, /^info: 1\.4\.1 is out\. .*tick Auto Update/);
    assert.deepEqual(buttons, ["Update to 1.4.1", "Don't Show Again"]);
    await older.close();
    assert.equal(older.toasts.length, 2);

    for (const version of ["1.3.9", "1.4.1"]) {
      const later = open(version);
      await toastOf(later, "Old");
      await later.close();
      assert.deepEqual(later.told(), ["warning: Old"]);
    }
  });

  it("does not reach a user who never had the bad version", async () => {
    const { open } = await install({ "ide.global.notices": [...fixes, fixNotice("3.0.0")] });
    const window = open("1.3.9");
    await toastOf(window, "3.0.0 is out");
    assert.equal(window.toasts.length, 1);
  });
});

describe("A start with no notice", () => {
  it("shows nothing, and opens none of the notices' records", async () => {
    const window = (await install({ "ide.global.enable": true })).open("1.4.0");
    await window.control.ready;
    await window.close();
    const stored = readdirSync(window.storage, { recursive: true }).join();
    assert.doesNotMatch(stored, /dismissed|shown|install-history/);
    assert.deepEqual([window.toasts, window.statusItems()], [[], []]);
  });
});
