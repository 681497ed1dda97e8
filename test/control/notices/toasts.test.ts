import assert from "node:assert/strict";
import { becomes } from "../../support/wait";
import { disabling, install, toastOf, TURNED_OFF } from "./install";

const sending = (...notices) => ({ "ide.global.enable": true, "ide.global.notices": notices });
const disabled = `error: hello 1.0.0 is disabled. ${TURNED_OFF}`;
const words = (word, times) => Array(times).fill(word).join(" ");

describe("The disabled notice", () => {
  const maintenance = { type: "info", message: "Maintenance", url: "https://example.com/" };
  const slow = { message: "Sync is slow" };

  for (const [what, notices, reason] of [
    ["no info notice", [maintenance], " Update to go on using it."],
    ["every warning", [slow, maintenance, { message: "Old" }], " Sync is slow. Old"],
    ["only the kill's own message", [slow, { message: "Bad.", disables: true }], " Bad."],
    ["no sentence twice", [{ message: TURNED_OFF, disables: true }], ""],
  ]) {
    it(`gives ${what} as its reason, in the log too`, async () => {
      const window = (await install(disabling(...notices))).open();
      await becomes(window.told, [disabled + reason]);
      assert.deepEqual(window.toasts[0].buttons, ["Update"]);
      assert.ok(window.log.includes((disabled + reason).replace("error", "info")));
    });
  }

  it("never gives a dismissed notice as its reason, not after a restart either", async () => {
    const { open, service } = await install(sending(slow));
    const first = open();
    (await toastOf(first, "Sync is slow")).press("Don't Show Again");
    await service.set(disabling(slow));
    const expected = `${disabled} Update to go on using it.`;
    assert.equal((await toastOf(first, "is disabled")).text, expected);
    await first.close();
    await becomes(open().told, [expected]);
  });

  it("does not come again for a notice that is not its reason", async () => {
    const { open, service } = await install(disabling(slow));
    const window = open();
    await toastOf(window, "is disabled");
    await service.set(disabling(slow, maintenance));
    await becomes(() => window.control.flag("ide.global.notices").length, 2);
    assert.equal(window.toasts.length, 1);
  });

  it("stays in the status bar until the version is enabled, and a click brings it back", async () => {
    const { open, service } = await install(disabling({ ...slow, goBackTo: "0.9.0" }));
    const window = open();
    const first = await toastOf(window, "is disabled");
    const [item] = window.statusItems();
    assert.equal(item.text, "$(error) hello is disabled");
    await window.execute(item.command);
    await becomes(window.told, [first.text, first.text]);
    assert.deepEqual(window.toasts[1].buttons, ["Go Back to 0.9.0"]);

    await service.set(sending());
    await becomes(window.statusItems, []);
    await service.set(disabling());
    await becomes(() => window.statusItems().length, 1);
    await window.close();
    assert.deepEqual(window.statusItems(), []);
  });
});

describe("A toast", () => {
  const reasons = ["one", "two", "six"].map((word) => ({ message: `${words(word, 82)}.` }));
  for (const [what, flags, whole] of [
    ["a long notice", sending({ message: words("long", 336) }), words("long", 336)],
    ["a kill with three reasons", disabling(...reasons), reasons.map((r) => r.message).join(" ")],
  ]) {
    it(`is short for ${what}, whose whole text is one click away`, async () => {
      const window = (await install(flags)).open();
      const first = await toastOf(window, "…");
      assert.ok(first.text.length < 420);
      first.press("Show All");
      await becomes(() => window.toasts[1]?.buttons, first.buttons.slice(0, -1));
      assert.ok(window.documents[0].replaceAll("\n", " ").endsWith(whole));
      assert.doesNotMatch(window.documents[0], /.{81}/);
    });
  }

  it("comes again for a deprecation that was withdrawn, and not for a warning", async () => {
    const notices = [{ type: "deprecation", message: "Old" }, { message: "Slow" }];
    const { open, service } = await install(sending(...notices));
    const window = open();
    await toastOf(window, "Slow");
    await service.set({});
    await becomes(() => window.control.flag("ide.global.notices"), []);
    await service.set(sending(...notices, { type: "info", message: "Last" }));
    await becomes(window.told, ["warning: Old", "warning: Slow", "warning: Old", "info: Last"]);
  });

  it("offers a deprecated version its fix", async () => {
    const notice = { type: "deprecation", message: "Old", fixedIn: "2.0.0" };
    const { buttons } = await toastOf((await install(sending(notice))).open(), "Old");
    assert.deepEqual(buttons, ["Update to 2.0.0", "Don't Show Again"]);
  });

  it("never shows a kill's message to a version that runs", async () => {
    const { open } = await install(sending({ message: "Bad", disables: true }, { message: "Hi" }));
    await becomes(open().told, ["warning: Hi"]);
  });
});
