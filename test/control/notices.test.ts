import assert from "node:assert/strict";
import { adopt, via } from "../support/adopter";
import { scratchFolder } from "../support/cleanup";
import { flagService } from "../support/flag-service";
import { becomes } from "../support/wait";

const news = { type: "info", message: "News", url: "https://example.com/news" };
/** It toasts in every window, and so shows that one has looked at its notices. */
const deprecation = { type: "deprecation", message: "Old" };

async function install(...notices) {
  const [service, storage] = [
    await flagService({ "ide.global.notices": notices }),
    scratchFolder(),
  ];
  return (focused) => adopt(via(service), { storage, focused });
}

describe("A notice", () => {
  it("toasts once among three windows and a restart, and a deprecation in each", async () => {
    const open = await install(news, deprecation);
    const windows = [open(), open(), open()];
    const toasts = () => windows.flatMap(({ told }) => told()).sort();
    await becomes(toasts, ["info: News", ...Array(3).fill("warning: Old")]);
    await Promise.all(windows.map(({ close }) => close()));
    windows.push(open());
    await becomes(windows[3].told, ["warning: Old"]);
    await windows[3].close();
    assert.deepEqual(toasts(), ["info: News", ...Array(4).fill("warning: Old")]);
  });

  it("waits for a window that has the focus, and its Learn More opens its page", async () => {
    const open = await install(news, deprecation);
    const unseen = open(false);
    await becomes(unseen.told, ["warning: Old"]);
    await unseen.close();

    const { told, focus, toasts, opened } = open(false);
    await becomes(told, ["warning: Old"]);
    focus();
    await becomes(told, ["warning: Old", "info: News"]);
    toasts[1].press("Learn More");
    await becomes(() => opened, [news.url]);
    assert.deepEqual(unseen.told(), ["warning: Old"]);
  });
});
