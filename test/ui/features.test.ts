import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { catalog } from "../../src/catalog";
import { openWindow, startEditor } from "../support/editor";
import { flagService } from "../support/flag-service";
import { accounts, confluentCloud, registry, restProxy } from "../support/stand-ins";
import { becomes } from "../support/wait";

const box = (window, title) => window.row("Lab", title).getByRole("checkbox");

async function withLocalConnection(options, topics, subjects) {
  const editor = await startEditor(options);
  const kafka = await restProxy(topics);
  const local_config = {
    "kafka-rest-uri": kafka.url,
    "schema-registry-uri": (await registry(subjects)).url,
  };
  editor.storeConnection({ id: "c", name: "Mine", type: "LOCAL", local_config });
  const window = await editor.open();
  await window.show("Connections");
  await window.hasRow("Connections", /Kafka \| connected[^]*Schema Registry \| connected/);
  return { editor, window, kafka };
}

describe("Features in the workbench", () => {
  it("gives a release build the Topic Browser by a tick, and takes it by a block or Reset All", async () => {
    const flags = await flagService();
    const { editor, window, kafka } = await withLocalConnection(
      { env: flags.env, settings: { "editor.fontSize": 19 } },
      { orders: 6 },
    );
    const sidecar = await window.sidecar();
    const route = async () => (await sidecar.call("GET", "/connections/c/topics")).status;
    const offered = async () => [await route(), await window.paletteHas("Browse Topics")];
    assert.deepEqual(await offered(), [403, false]);

    await box(window, "Topic Browser").click();
    await becomes(offered, [200, true]);
    await window.expand("Connections", "Kafka");
    await window.hasRow("Connections", /orders \| 6 partitions/);
    assert.deepEqual(editor.readSettings()["signalbox.features"], { topicBrowser: true });

    await flags.set({ "ide.features.blocked": ["topicBrowser"] });
    await becomes(offered, [403, false]);
    await window.hasRow("Lab", /Topic Browser \| preview · blocked by the publisher/);
    await becomes(async () => (await window.rows("Connections")).length, 3);
    await window.execute("signalbox.browseTopics");
    await becomes(
      () => window.toasts(),
      ["info: This command needs the feature Topic Browser, which is off."],
    );

    await flags.set({});
    await becomes(route, 200);
    const { "signalbox.features": _, ...others } = editor.readSettings();
    await window.pane("Lab").hover();
    await window
      .pane("Lab")
      .getByRole("button", { name: /Reset All/ })
      .click();
    await becomes(route, 403);
    assert.deepEqual(
      [editor.readSettings(), (await window.rows("Connections"))[0]],
      [others, `Mine | ${kafka.address} · Local`],
    );
  });

  it("saves nothing at a click on a blocked feature, and says who blocked it", async () => {
    const flags = await flagService({ "ide.features.blocked": ["statusBar"] });
    const { editor, window } = await openWindow({
      env: flags.env,
      settings: { "signalbox.features": { statusBar: false } },
    });
    await window.show("Lab");
    await window.hasRow("Lab", /Status Bar \| release · blocked by the publisher/);
    await box(window, "Status Bar").click();
    await window.toast("The publisher has blocked Status Bar").waitFor();
    await becomes(() => box(window, "Status Bar").getAttribute("aria-checked"), "false");
    assert.deepEqual(editor.readSettings()["signalbox.features"], { statusBar: false });
  });

  it("lists subjects in a dogfood build, and searches 10,000 topics", async () => {
    const topics = Object.fromEntries(Array.from({ length: 10_000 }, (_, n) => [`topic-${n}`, 1]));
    const { window, kafka } = await withLocalConnection({ stamp: { channel: "dogfood" } }, topics, [
      "orders-value",
    ]);
    await window.expand("Connections", "Schema Registry");
    await window.hasRow("Connections", /orders-value/);
    await window.expand("Connections", "Kafka");
    await window.row("Connections", "Search all 10,000 topics").click();
    await window.answer("Pick a topic", "topic-9999");
    await becomes(() => window.clipboard(), "topic-9999");

    await kafka.stop();
    await window.begin("signalbox.browseTopics", { id: "c" });
    await becomes(() => window.toasts(), /error: REST proxy: Connection refused/);
  });

  it("follows a hand edit in every window, and puts the box back if settings.json is broken", async () => {
    const { editor, window: other } = await openWindow({
      env: (await flagService({ "ide.global.notices": [{ message: "Hi" }] })).env,
    });
    const window = await editor.open();
    await window.statusItem().waitFor();
    editor.writeSettings({ "signalbox.features": { statusBar: false } });
    for (const each of [window, other]) await becomes(() => each.statusItem().count(), 0);

    await window.show("Lab");
    await window.hasRow("Lab", /Status Bar \| release · your choice/);
    writeFileSync(editor.settingsFile, '{ "editor.fontSize": , }');
    await window.hasRow("Lab", /Status Bar \| release · default/);
    await box(window, "Topic Browser").click();
    await window.toast("Your choice could not be saved in settings.json").waitFor();
    await becomes(() => box(window, "Topic Browser").getAttribute("aria-checked"), "false");
    assert.equal(editor.read(/User.settings\.json$/), '{ "editor.fontSize": , }');
  });

  it("saves a tick for the account while there is one", async () => {
    const { editor, window } = await openWindow({ env: (await confluentCloud()).env });
    await window.addCloudConnection("first");
    await window.hasRow("Connections", /connected · first@example.com/);
    await box(window, "Topic Browser").click();
    await window.hasRow("Lab", /Topic Browser \| preview · your choice for this account/);
    const { org, user } = accounts.first;
    assert.deepEqual(editor.readSettings()["signalbox.accountFeatures"], {
      [`${org}/${user}`]: { topicBrowser: true },
    });

    await window.deleteConnection("first");
    await window.hasRow("Lab", /Topic Browser \| preview · default/);
    assert.equal(await window.isEnabled("topicBrowser"), false);
  });

  it("offers a preview build's features once, and has them in the Settings editor", async () => {
    const { window } = await openWindow({ stamp: { channel: "preview" } });
    const { description } = catalog.features.topicBrowser;
    await window.press("Show Features");
    await window.choice(description).waitFor();
    await window.reload();
    await window.sidecar();
    assert.deepEqual(await window.toasts(), []);

    await window.execute("workbench.action.openSettings", "signalbox.features");
    await window.page.locator(".settings-editor").getByText(description).waitFor();
  });

  it("traces each decision in a debug build", async () => {
    const { editor } = await openWindow({ env: { SIGNALBOX_CHANNEL: "debug" } });
    await becomes(editor.log, /Feature subjectBrowser is on, decided by stage\./);
  });
});
