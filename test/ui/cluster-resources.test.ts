import assert from "node:assert/strict";
import { rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { certificateAuthority } from "../support/certificates";
import { openWindow, startEditor } from "../support/editor";
import { basic, jsonApi, registry, restProxy } from "../support/stand-ins";
import { becomes } from "../support/wait";

describe("In the workbench,", () => {
  it("a connection is imported from the clipboard or a file, and a placeholder is refused", async () => {
    const ca = certificateAuthority();
    const server = await registry([], ca.issue());
    server.authorization = basic("app", "MARKER-secret");
    const store = ca.pkcs12File("MARKER-store");
    const properties = (secret, location) =>
      `schema.registry.url=${server.url}\nbasic.auth.user.info=app:${secret}\nacks=MARKER\n` +
      `schema.registry.ssl.truststore.location=${location.replaceAll("\\", "/")}\n` +
      "schema.registry.ssl.truststore.password=MARKER-store\n";
    const { editor, window } = await openWindow();
    await window.show("Connections");
    async function paste(text) {
      await window.run(({ vscode }, text) => vscode.env.clipboard.writeText(text), text);
      await window.press("Import Connection");
      await window.answer("Where are the client's properties", "Clipboard");
    }

    await paste(properties("{{ SR_API_SECRET }}", store));
    await window
      .toast("Nothing was imported. basic.auth.user.info still holds a placeholder")
      .waitFor();
    assert.deepEqual(await window.rows("Connections"), []);
    await paste(properties("MARKER-secret", store));
    await window.answer("A name", "Pasted");
    await window.toast('Imported "Pasted". Ignored: acks.').waitFor();

    const file = join(editor.workspace, "client.properties");
    const relativeStore = relative(editor.workspace, store);
    writeFileSync(file, `\ufeff${properties("MARKER-secret", relativeStore)}`, "utf16le");
    await window.begin("signalbox.importConnection");
    await window.answer("Where are the client's properties", "File");
    await window.prompt.getByText("client.properties", { exact: true }).click();
    await window.answer("A name", "Saved");
    await window.hasRow("Connections", /^Pasted .*\n.* connected\nSaved .*\n.* connected$/);
    rmSync(file);
    assert.doesNotMatch(editor.read(/./) + (await window.toasts()), /MARKER/);
  });

  it("a topic opens to its partitions, and a subject to its latest schema, read-only", async () => {
    const avro = { version: 3, schema: '{"type":"record","name":"Order","fields":[]}' };
    const proto = { version: 1, schemaType: "PROTOBUF", schema: "message Order {}\n" };
    const server = await jsonApi({
      "/subjects": ["gone", "orders-value", "shop/é 50%"],
      "/subjects/orders-value/versions/latest": avro,
      "/subjects/orders-value/versions/3": avro,
      "/subjects/shop%2F%C3%A9%2050%25/versions/latest": proto,
      "/subjects/shop%2F%C3%A9%2050%25/versions/1": proto,
    });
    const editor = await startEditor({
      settings: { "signalbox.features": { topicBrowser: true, subjectBrowser: true } },
    });
    const { url } = await restProxy({ payments: 2 });
    const local_config = { "kafka-rest-uri": url, "schema-registry-uri": server.url };
    editor.storeConnection({ id: "local", name: "Mine", type: "LOCAL", local_config });
    const window = await editor.open();
    await window.show("Connections");
    await window.hasRow("Connections", /connected.*\n.*connected/);
    for (const row of ["Schema Registry", "Kafka", "payments"])
      await window.expand("Connections", row);
    await window.hasRow(
      "Connections",
      /Partition 0 \| leader 1 · in sync 1 · out of sync 2\nPartition 1 \| no leader · out of sync 1, 2/,
    );

    const shown = () =>
      window.run(({ vscode }) => {
        const { uri, languageId, getText } = vscode.window.activeTextEditor.document;
        return [uri.path, languageId, getText()];
      });
    await window.row("Connections", "orders-value").click();
    const tab = [
      "/orders-value.v3.avro.json",
      "json",
      `${JSON.stringify(JSON.parse(avro.schema), undefined, 2)}\n`,
    ];
    await becomes(shown, tab);
    await window.page.locator(".editor-instance .view-lines").click();
    await window.page.keyboard.type("x");
    await window.page.getByText("Cannot edit in read-only editor").first().waitFor();

    await window.begin("signalbox.openSchema");
    await window.answer("Which connection", "Mine");
    await window.answer("open its schema", "shop");
    await becomes(
      async () => (await shown()).toSpliced(1, 1),
      ["/shop_é 50%.v1.proto", proto.schema],
    );
    await window.row("Connections", "gone").click();
    await window.toast("The registry answered HTTP 404.").waitFor();
  });
});
