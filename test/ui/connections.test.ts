import assert from "node:assert/strict";
import { openWindow } from "../support/editor";
import { flagService } from "../support/flag-service";
import { closedPort, reply, silentServer } from "../support/servers";
import { basic, confluentCloud, registry } from "../support/stand-ins";
import { becomes, grows } from "../support/wait";

const MARKER = "MARKER-secret";
const often = { SIGNALBOX_CHECK_SECONDS: "0.1" };

async function answerRegistry(window, name, url) {
  await window.begin("signalbox.addConnection");
  await window.answer("What do you want to connect to", "Direct");
  await window.answer("A name", name);
  await window.answer("Kafka bootstrap servers", "");
  await window.answer("Schema Registry URL", url);
}

describe("Connections in the workbench", () => {
  it("adds one through the flow, and keeps it through a reload, a crash and a kill", async () => {
    const [flags, server] = [await flagService({ "ide.global.enable": true }), await registry()];
    server.authorization = basic("app", MARKER);
    const { editor, window } = await openWindow({ env: { ...flags.env, ...often } });
    const connected = (name) =>
      window.hasRow(
        "Connections",
        new RegExp(`^${name} \\| ${server.address} · Direct\nSchema Registry \\| connected$`),
      );
    await window.show("Connections");

    await answerRegistry(window, "Staging", "registry.example.com");
    await window.asks("This must start with http:// or https://");
    await window.prompt.getByRole("button", { name: /Back/ }).click();
    await window.answer("Kafka bootstrap servers", "");
    await window.answer("Schema Registry URL", `${server.url}/`);
    await window.answer("credentials", "Username and password");
    await window.answer("Username", "app");
    await window.asks("Password");
    assert.equal(
      await window.prompt.locator(".quick-input-box input").getAttribute("type"),
      "password",
    );
    await window.answer("Password", MARKER);
    await connected("Staging");

    await window.reload();
    await window.show("Connections");
    await connected("Staging");
    for (const disturb of [
      async () => process.kill((await window.liveSidecars())[0], "SIGKILL"),
      async () => {
        await flags.set({ "ide.global.enable": false });
        await becomes(() => window.liveSidecars(), []);
        await flags.set({ "ide.global.enable": true });
      },
    ]) {
      const before = (await window.sidecar()).token;
      await disturb();
      await becomes(async () => (await window.sidecar()).token === before, false);
      await becomes(
        async () =>
          (await (await window.sidecar()).get("/connections")).data[0].status.schema_registry.state,
        "SUCCESS",
      );
    }

    await window.begin("signalbox.editConnection");
    await window.answer("Which connection", "Staging");
    await window.answer("A name", "Renamed");
    for (const question of [
      "bootstrap servers",
      "Registry URL",
      "credentials",
      "Username",
      "leave it empty to keep it",
    ]) {
      await window.asks(question);
      await window.page.keyboard.press("Enter");
    }
    await connected("Renamed");

    await window.begin("signalbox.copyClientProperties");
    await window.answer("Which connection", "Renamed");
    await becomes(() => window.clipboard(), /^basic\.auth\.user\.info=app:\*{8}$/m);
    const { token } = await window.sidecar();
    const everything = editor.read(/./) + JSON.stringify(await window.diagnostics());
    assert.match(everything, /"password": ?"\*{8}"/);
    for (const secret of [MARKER, token]) assert.ok(!everything.includes(secret));

    await window.deleteConnection("Renamed");
    await window.pane("Connections").getByText("Add a Kafka cluster").waitFor();
  });

  it("lets a test be cancelled, and a connection that fails be saved, with the cause in its tooltip", async () => {
    const { window } = await openWindow();
    const hanging = await silentServer();
    await window.show("Connections");
    await answerRegistry(window, "$(zap) Down", hanging.url);
    await window.answer("credentials", "No credentials");
    await becomes(() => hanging.sockets.size, 1);
    await window.press("Cancel");
    await becomes(() => hanging.sockets.size, 0);
    await hanging.stop();
    await window.answer("The test was cancelled", "Test Again");
    await window.choice("Connection refused").waitFor();
    await window.answer("The test did not pass", "Save Anyway");
    await window.hasRow(
      "Connections",
      /^\$\(zap\) Down \| \S+ · Direct\nSchema Registry \| failed/,
    );
    await window.row("Connections", "Down").locator(".codicon-error").waitFor();
    assert.match(
      await window.tooltipOf(window.row("Connections", "Down")),
      /Schema Registry: failed · Connection refused/,
    );

    await window.begin("signalbox.testConnection");
    await window.answer("Which connection", "Down");
    await window.toast("Schema Registry: failed · Connection refused").waitFor();
  });

  it("reports a lost connection once, and shows two windows what each added at the same moment", async () => {
    const [server, closed] = [await registry(), await closedPort()];
    const { editor, window } = await openWindow({ env: often });
    const other = await editor.open();
    await answerRegistry(window, "One", server.url);
    await answerRegistry(other, "Two", closed.url);
    await other.answer("credentials", "No credentials");
    await other.asks("The test did not pass");
    await Promise.all([
      window.answer("credentials", "No credentials"),
      other.answer("The test did not pass", "Save Anyway"),
    ]);
    for (const each of [other, window]) {
      await each.show("Connections");
      await each.hasRow("Connections", /^One .*\n.*connected\nTwo .*\n.*failed/);
    }

    server.answer = (_, response) => reply(response, 500, {});
    await becomes(() => window.toasts(), /lost its connection/);
    await grows(() => server.requests.length, 20);
    const warnings = (await window.toasts()).filter((toast) => !toast.includes("Testing"));
    assert.deepEqual(warnings, [
      'warning: "One" lost its connection to Schema Registry. The server answered HTTP 500.',
    ]);
  });

  it("says why Confluent Cloud is paused, beside the publisher's notice, and resumes", async () => {
    const [flags, cloud] = [await flagService(), await confluentCloud()];
    const { window } = await openWindow({ env: { ...flags.env, ...cloud.env, ...often } });
    await window.addCloudConnection("first");
    await window.hasRow("Connections", /connected · first@example.com/);
    const diagnostics = await window.diagnostics();
    assert.equal(diagnostics.authenticated, true);
    assert.doesNotMatch(JSON.stringify(diagnostics), /@|cloud-secret/);

    await flags.set({
      "ide.ccloud.enable": false,
      "ide.global.notices": [{ message: "Back at noon." }],
    });
    await window.hasRow(
      "Connections",
      /^Confluent Cloud is paused by the publisher\.\nBack at noon\.\nfirst .*\n.*not checked/,
    );
    await flags.set({});
    await window.hasRow("Connections", /^first .*\n.*connected/);

    cloud.logins.clear();
    // VS Code shows no toast for the fourth notification in a second, so look in its list.
    await window.execute("notifications.showList");
    await window.page
      .locator(".notifications-center .monaco-list-row", {
        hasText: '"first" needs new credentials',
      })
      .getByRole("button", { name: "Edit Connection" })
      .click();
    await window.asks('Edit "first"');
  });
});
