import assert from "node:assert/strict";
import { share } from "../support/cleanup";
import { startEditor } from "../support/editor";
import { batch } from "../support/record-batches";
import { reply } from "../support/servers";
import { standInBroker } from "../support/stand-in-broker";
import { registry } from "../support/stand-ins";
import { becomes, eventually } from "../support/wait";

describe("Inside a connection in the workbench,", () => {
  const subjects = ["first"];
  const orders = [batch(0, ["[x](command:y) $(zap)", '{"id":9223372036854775807}'])];
  let broker, server, editor, window;
  share(async () => {
    broker = await standInBroker({ empty: [[]], orders: [orders] });
    server = await registry(subjects);
    const features = { topicBrowser: true, subjectBrowser: true, recordViewer: true };
    editor = await startEditor({ settings: { "signalbox.features": features } });
    editor.storeConnection({
      id: "c",
      name: "Mine",
      type: "DIRECT",
      kafka_cluster: { bootstrap_servers: broker.address, ssl: false },
      schema_registry: { uri: server.url },
    });
    window = await editor.open();
    await window.show("Connections");
    await window.hasRow("Connections", /connected.*\n.*connected/);
    await window.expand("Connections", "Schema Registry");
    await window.expand("Connections", "Kafka");
  });

  const shown = () => window.activeText();

  /** By the keyboard: a menu ignores a click that comes just after it opens. */
  async function chooseFromMenu(row, label) {
    await window.row("Connections", row).locator(".label-name").click({ button: "right" });
    await window.page.getByRole("menuitem", { name: label }).hover();
    await window.page.keyboard.press("Enter");
  }

  it("Refresh, and reopening a row, ask again, also after a failure", async () => {
    async function refresh() {
      await window.pane("Connections").hover();
      await window
        .pane("Connections")
        .getByRole("button", { name: /^Refresh/ })
        .click();
    }
    await window.hasRow("Connections", /\nfirst$/);
    subjects[0] = "second";
    await refresh();
    await window.hasRow("Connections", /connected\nsecond$/);

    subjects[0] = "third";
    await window.collapse("Connections", "Schema Registry");
    await window.hasRow("Connections", /Registry \| connected$/);
    // Closing a row starts a redraw. If it is reopened meanwhile, it shows its old child and closes.
    await eventually(async () => {
      await window.expand("Connections", "Schema Registry");
      assert.match((await window.rows("Connections")).join("\n"), /connected\nthird$/);
    });

    const { answer } = server;
    server.answer = (request, response) =>
      request.url === "/subjects" ? reply(response, 500, {}) : answer(request, response);
    await refresh();
    await window.hasRow("Connections", /HTTP 500/);
    server.answer = answer;
    await refresh();
    await window.hasRow("Connections", /connected\nthird$/);
  });

  it("a topic has a menu, and a copied name is confirmed", async () => {
    await chooseFromMenu("orders", "Copy Name");
    await window.hasNotification('Copied the name "orders".');
    assert.equal(await window.clipboard(), "orders");
    await window.begin("signalbox.browseTopics", { id: "c" });
    await window.answer("copy its name", "empty");
    await window.hasNotification('Copied the name "empty".');
    await window.clearToasts();
  });

  it("View Latest Records can be cancelled, and says when a topic is empty", async () => {
    broker.held = new Promise(() => {});
    await chooseFromMenu("orders", "View Latest Records");
    await window.execute("notifications.showList");
    await window.page.getByText('Reading the latest records of "orders"').first().waitFor();
    await becomes(() => broker.fetches, 1);
    await window.press("Cancel");
    await becomes(() => broker.sockets.size, 0);
    broker.held = undefined;

    await chooseFromMenu("empty", "View Latest Records");
    await window.hasNotification('The topic "empty" is empty.');
    assert.equal(await shown(), undefined);
  });

  it("its tab is read-only JSON with the newest first, and reads again when asked", async () => {
    await chooseFromMenu("orders", "View Latest Records");
    await becomes(shown, /"id": 9223372036854775807\n[^]*"value": "\[x\]\(command:y\) \$\(zap\)"/);
    const language = ({ vscode }) => vscode.window.activeTextEditor.document.languageId;
    assert.equal(await window.run(language), "json");
    await window.page.locator(".editor-instance .view-lines").click();
    await window.page.keyboard.type("x");
    await window.page.getByText("Cannot edit in read-only editor").first().waitFor();

    orders.push(batch(2, ["newer"]));
    await chooseFromMenu("orders", "View Latest Records");
    await becomes(shown, /"newer"[^]*"id"/);
    orders.push(batch(3, ["newest"]));
    await window.execute("workbench.action.closeAllEditors");
    await becomes(shown, undefined);
    await chooseFromMenu("orders", "View Latest Records");
    await becomes(shown, /"newest"[^]*"newer"/);
  });

  it("without the Topic Browser it asks for a name, and says why a topic cannot be read", async () => {
    editor.writeSettings({ "signalbox.features": { recordViewer: true } });
    await becomes(() => window.isEnabled("topicBrowser"), false);
    for (const [topic, cause] of [
      ["absent", 'There is no topic "absent".'],
      ["hidden", "not allowed to describe the topic"],
    ]) {
      await window.begin("signalbox.viewLatestRecords", { id: "c" });
      await window.answer("The topic's name", topic);
      await window.hasNotification(cause);
    }
  });
});
