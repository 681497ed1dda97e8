import assert from "node:assert/strict";
import { share } from "../support/cleanup";
import { openWindow } from "../support/editor";
import { closedPort, silentServer } from "../support/servers";
import { STAND_IN_CLUSTER, standInBroker } from "../support/stand-in-broker";
import { basic, registry } from "../support/stand-ins";
import { becomes } from "../support/wait";

const SECRET = "MARKER-secret";

async function guardedRegistry() {
  const server = await registry();
  server.authorization = basic("app", SECRET);
  return server;
}

async function beginAdding(window, name, url) {
  await window.begin("signalbox.addConnection");
  await window.answer("What do you want to connect to", "Direct");
  await window.answer("A name", name);
  await window.answer("Kafka bootstrap servers", "");
  await window.answer("Schema Registry URL", url);
}

async function logIn(window, password = SECRET) {
  await window.answer("credentials", "Username and password");
  await window.answer("Username", "app");
  await window.answer("Password", password);
}

describe("Changing connections in the workbench:", () => {
  let editor, window;
  share(async () => {
    // Each test stops its servers, and a later check would report their connections as lost.
    ({ editor, window } = await openWindow({ env: { SIGNALBOX_CHECK_SECONDS: "3600" } }));
    await window.show("Connections");
  });
  afterEach(async () => {
    await window.clearToasts();
  });

  const box = () => window.prompt.locator(".quick-input-box input");
  const dialog = (of = window) => of.page.locator(".monaco-dialog-box");
  const stored = async (name) =>
    (await (await window.sidecar()).get("/connections")).data.find(
      ({ spec }) => spec.name === name,
    );
  const connects = (name) =>
    becomes(async () => (await stored(name)).status.schema_registry.state, "SUCCESS");

  async function accept(...questions) {
    for (const question of questions) {
      await window.asks(question);
      await window.page.keyboard.press("Enter");
    }
  }

  async function beginEditing(name, url) {
    await window.begin("signalbox.editConnection", { id: (await stored(name)).id });
    await accept("A name", "bootstrap servers");
    await window.answer("Registry URL", url);
    await accept("credentials", "Username");
    await window.asks("leave it empty to keep it");
  }

  async function paste(text) {
    await window.run(({ vscode }, text) => vscode.env.clipboard.writeText(text), text);
    await window.begin("signalbox.importConnection");
    await window.answer("Where are the client's properties", "Clipboard");
    await window.asks("A name");
  }

  it("Edit's password box is empty, so what is typed there is the whole password", async () => {
    const server = await guardedRegistry();
    await beginAdding(window, "Rotated", server.url);
    await logIn(window);
    await connects("Rotated");

    server.authorization = basic("app", "new");
    await beginEditing("Rotated", server.url);
    assert.equal(await box().inputValue(), "");
    await box().click();
    await window.page.keyboard.type("new\n");
    await becomes(() => server.requests.at(-1).headers.authorization, basic("app", "new"));
    await window.prompt.waitFor({ state: "hidden" });
  });

  it("a stored password goes to a new address only if its user says so", async () => {
    const [first, second, third] = await Promise.all([1, 2, 3].map(guardedRegistry));
    await beginAdding(window, "Moved", first.url);
    await logIn(window);
    await connects("Moved");

    await beginEditing("Moved", second.url);
    await accept("Password");
    await window.asks(`Send the stored credentials to ${second.address}?`);
    assert.equal(second.requests.length, 0);
    await window.choice("Send Them").click();
    await becomes(async () => (await stored("Moved")).spec.schema_registry.uri, second.url);

    third.authorization = basic("app", "other");
    await beginEditing("Moved", third.url);
    await accept("Password", "Send the stored credentials");
    await window.answer("Password", "other");
    await becomes(async () => (await stored("Moved")).spec.schema_registry.uri, third.url);
    assert.ok(third.requests.every(({ headers }) => headers.authorization === third.authorization));
  });

  it("two imports for one host differ in the tree, the picker and the delete dialog", async () => {
    const servers = [await registry(), await registry()];
    for (const { url, address } of servers) {
      await paste(`schema.registry.url=${url}`);
      await accept("A name");
      await window.hasRow("Connections", new RegExp(address));
    }
    const [first, second] = servers.map(({ address }) => `${address} · Direct`);
    const rows = await window.rows("Connections");
    assert.deepEqual(
      rows.filter((row) => row.startsWith("127")),
      [`127.0.0.1 | ${first}`, `127.0.0.1 (2) | ${second}`],
    );
    await window.begin("signalbox.deleteConnection");
    await window.answer("Which connection", second);
    await dialog().getByText(`"127.0.0.1 (2)" (${second})`).waitFor();
    await dialog().getByRole("button", { name: "Delete" }).click();
  });

  it("a failed test begins with the failing part, and a long cause can be read whole", async () => {
    const broker = await standInBroker({});
    const server = await guardedRegistry();
    await paste(
      `bootstrap.servers=${broker.address}\nschema.registry.url=${server.url}\nbasic.auth.user.info=app:wrong`,
    );
    await window.answer("A name", "Half");
    const cause = "Schema Registry: failed · The credentials were refused (HTTP 401).";
    await window.choice(`Test Again${cause}`).waitFor();
    await window.answer("The test did not pass", "Show the Whole Message");
    await dialog().getByText(`Kafka: connected · ${STAND_IN_CLUSTER}`).waitFor();
    await dialog().getByRole("button", { name: "OK" }).click();
    await window.answer("The test did not pass", "Save Anyway");
    await becomes(async () => Boolean(await stored("Half")), true);
    await window.execute("signalbox.testConnection", { id: (await stored("Half")).id });
    await window.hasNotification(`"Half": ${cause}`);
  });

  it("an import says why the file's login was not used", async () => {
    const { address } = await closedPort();
    await paste(
      `bootstrap.servers=${address}\nsasl.mechanism=PLAIN\nsasl.username=app\nsasl.password=x`,
    );
    await window.answer("A name", "No protocol");
    await window.choice("security.protocol").waitFor();
    await window.answer("The test did not pass", "Save Anyway");
    await window.hasNotification(/Imported "No protocol"\..*security\.protocol/);
  });

  it("the answers outlast Quick Open, and an earlier test's end waits for its turn", async () => {
    const hanging = await silentServer();
    await beginAdding(window, "Slow", hanging.url);
    await window.answer("credentials", "No credentials");
    await becomes(() => hanging.sockets.size, 1);

    const server = await guardedRegistry();
    await beginAdding(window, "Interrupted", server.url);
    await window.answer("credentials", "Username and password");
    await window.asks("Username");
    await box().fill("ap");
    await hanging.stop();
    await window.toast('Testing "Slow"').waitFor({ state: "hidden" });
    await window.asks("Username");
    await window.page.keyboard.press("Escape");
    await window.answer("The test did not pass", "Save Anyway");

    const resume = async () => {
      await window.begin("signalbox.addConnection");
      await window.asks("Your earlier answers were kept");
      await window.choice('Continue "Interrupted"').click();
    };
    await resume();
    await window.asks("Username");
    assert.equal(await box().inputValue(), "ap");
    await window.answer("Username", "app");
    await window.asks("Password");
    await window.page.keyboard.press("ControlOrMeta+P");
    await window.asks("Search files by name");
    await resume();
    await window.answer("Password", SECRET);
    await connects("Interrupted");
  });

  it("Kerberos asks for a keytab, a principal and a service, and a build without it says so", async () => {
    await window.begin("signalbox.addConnection");
    await window.answer("What do you want to connect to", "Direct");
    await window.answer("A name", "Company");
    await window.answer("bootstrap servers", `PLAINTEXT://${(await closedPort()).address}`);
    await window.answer("credentials", "Kerberos");
    await window.answer("keytab", "/absent.keytab");
    await window.answer("Principal", "");
    await window.answer("This is required with a keytab", "app@EXAMPLE.COM");
    await accept("service name", "Schema Registry URL");
    await window.asks("The test could not run");
    await window.choice("Kerberos, which this build does not have").waitFor();
    await window.answer("The test could not run", "Save Anyway");
    await window.prompt.waitFor({ state: "hidden" });
  });

  it("Add Connection in the middle of itself offers the answers so far, and Start Over drops them", async () => {
    await beginAdding(window, "Abandoned", (await closedPort()).url);
    await window.asks("credentials");
    await window.begin("signalbox.addConnection");
    await window.choice('Continue "Abandoned"').waitFor();
    await window.answer("Your earlier answers were kept", "Start Over");
    await window.asks("What do you want to connect to");
    await window.page.keyboard.press("Escape");
    await window.prompt.waitFor({ state: "hidden" });
    await window.begin("signalbox.addConnection");
    await window.asks("What do you want to connect to");
    await window.page.keyboard.press("Escape");
  });

  it("an edit does not bring back a connection that was deleted meanwhile", async () => {
    await beginAdding(window, "Doomed", (await registry()).url);
    await window.answer("credentials", "No credentials");
    await connects("Doomed");
    const other = await editor.open();
    await window.begin("signalbox.editConnection", { id: (await stored("Doomed")).id });
    await accept("A name", "bootstrap servers", "Registry URL");
    await other.deleteConnection("Doomed");
    await becomes(() => stored("Doomed"), undefined);
    await other.page.close();
    await accept("credentials");
    await window.hasNotification('"Doomed" was deleted while you edited it');
    assert.doesNotMatch((await window.rows("Connections")).join(), /Doomed/);
  });

  it("a browser tab asks before it erases the password that another has saved", async () => {
    const server = await guardedRegistry();
    const other = await editor.open();
    await beginAdding(window, "First tab", server.url);
    await logIn(window);
    await connects("First tab");
    await other.show("Connections");
    await becomes(
      async () => (await other.diagnostics()).connections.length,
      (await window.diagnostics()).connections.length,
    );
    await beginAdding(other, "Second tab", server.url);
    await logIn(other);
    await dialog(other).getByText('This can erase the secrets of "First tab".').waitFor();
    await dialog(other).getByRole("button", { name: "Cancel" }).click();
    await other.asks("The connection could not be saved");
    await window.reload();
    await connects("First tab");
  });
});
