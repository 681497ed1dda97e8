import assert from "node:assert/strict";
import { sidecarClient } from "./sidecar";
import { becomes, eventually, isRunning } from "./wait";

const visibleText = (text) => text.replaceAll("\u200B", "").replace(/\s+/g, " ").trim();

export const recordToasts = `
  globalThis.toastsShown = new Map();
  globalThis.lastToastAt = 0;
  new MutationObserver(() => {
    for (const toast of document.querySelectorAll(".notification-toast")) {
      const icon = toast.querySelector(".notification-list-item-icon")?.className;
      const text = toast.querySelector(".notification-list-item-message")?.textContent;
      if (!toastsShown.has(toast)) lastToastAt = performance.now();
      if (text) toastsShown.set(toast, /codicon-(\\w+)/.exec(icon)?.[1] + ": " + text);
    }
  }).observe(document, { childList: true, subtree: true });
`;

/** One window of the workbench: what its user sees and does, and `run` for its extension host. */
export class Window {
  constructor(page, nextHost) {
    this.page = page;
    this.nextHost = nextHost;
  }

  async load(navigate, wait = true) {
    [this.run] = await Promise.all([this.nextHost(), navigate()]);
    if (wait) await eventually(() => this.run(({ api }) => api.ready));
  }

  async reload(wait = true) {
    // An open view would activate the extension before the driver is there to see its sidecar.
    await this.execute("workbench.view.explorer");
    return this.load(
      () =>
        this.run(
          ({ vscode }) => void vscode.commands.executeCommand("workbench.action.reloadWindow"),
        ).catch(() => {}),
      wait,
    );
  }

  /**
   * The workbench creates some services in idle callbacks, which come late on a busy machine. Until
   * then it opens a custom editor's file as text. Callbacks run in the order of their requests.
   */
  async waitForIdleWork() {
    await this.page.evaluate("new Promise((resolve) => requestIdleCallback(() => resolve()))");
  }

  state() {
    return this.run(({ api }) => api.state);
  }

  flag(key) {
    return this.run(({ api }, key) => api.flag(key), key);
  }

  isEnabled(feature) {
    return this.run(({ api }, feature) => api.isEnabled(feature), feature);
  }

  execute(...command) {
    return this.run(({ vscode }, command) => vscode.commands.executeCommand(...command), command);
  }

  /** For a command that waits for its user. */
  begin(...command) {
    return this.run(
      ({ vscode }, command) => void vscode.commands.executeCommand(...command),
      command,
    );
  }

  /** The id of every sidecar that this host has ever spawned. */
  spawned() {
    return this.run(({ sidecars }) => sidecars().map(({ pid }) => pid));
  }

  async liveSidecars() {
    return (await this.spawned()).filter(isRunning);
  }

  /** A client of the sidecar that is running now. */
  sidecar() {
    return eventually(async () => {
      const lines = await this.run(({ handshakes }) => handshakes);
      const client = sidecarClient(JSON.parse(lines.findLast((line) => line.includes('"token"'))));
      await client.get("/health/live");
      return client;
    });
  }

  async diagnostics() {
    await this.execute("signalbox.copyDiagnostics");
    return JSON.parse(await this.clipboard());
  }

  clipboard() {
    return this.run(({ vscode }) => vscode.env.clipboard.readText());
  }

  /** The text of the active tab, if there is one. */
  activeText() {
    return this.run(({ vscode }) => vscode.window.activeTextEditor?.document.getText());
  }

  toast(text) {
    return this.page.locator(".notification-toast", { hasText: text });
  }

  /** Waits for it in the list, since VS Code shows no toast for the fourth notification in a second. */
  async hasNotification(text) {
    const rows = this.page.locator(".notifications-center .monaco-list-row", { hasText: text });
    await eventually(async () => {
      // The list closes when its last notification goes, as one that shows progress does by itself.
      await this.execute("notifications.showList");
      assert.ok(await rows.first().isVisible(), `No notification says: ${text}`);
    });
    await this.execute("notifications.hideList");
  }

  /** Every toast since the window loaded, as `<severity>: <text>`, even if it has faded. */
  async toasts() {
    // Whatever the host asked for before this is on the screen two frames after it.
    await this.execute("setContext", "test.roundTrip", true);
    const shown = await this.page.evaluate(`(async () => {
      await new Promise((next) => requestAnimationFrame(() => requestAnimationFrame(next)));
      return [...toastsShown.values()];
    })()`);
    return shown.map(visibleText);
  }

  clearToasts() {
    return this.execute("notifications.clearAll");
  }

  /** VS Code shows no toast for the fourth notification in 800 ms, and a test is quicker than a user. */
  async waitForRoomForToasts() {
    await this.page.waitForFunction("performance.now() - lastToastAt > 1000");
  }

  async press(label) {
    const button = this.page.getByRole("button", { name: label, exact: true }).last();
    await button.waitFor();
    await this.waitForRoomForToasts();
    await button.click();
  }

  statusItem() {
    return this.page.locator('.statusbar-item[id="signalbox.signalbox.status"]:visible');
  }

  pane(title) {
    return this.page.locator(".pane", { has: this.page.locator(`h3.title:text-is("${title}")`) });
  }

  async show(title) {
    await this.execute(`signalbox.${title.toLowerCase()}.focus`);
    return this.pane(title);
  }

  row(title, text) {
    return this.pane(title).getByRole("treeitem").filter({ hasText: text }).first();
  }

  /** Each as `<label> | <description>`. */
  async rows(title) {
    const rows = await this.pane(title)
      .locator(".monaco-list-row:visible")
      .evaluateAll((all) =>
        all
          .sort((a, b) => a.dataset.index - b.dataset.index)
          .map((row) =>
            [".label-name", ".label-description"].map(
              (part) => row.querySelector(part)?.textContent,
            ),
          ),
      );
    return rows.map((parts) => visibleText(parts.filter(Boolean).join(" | ")));
  }

  hasRow(title, pattern) {
    return eventually(async () => assert.match((await this.rows(title)).join("\n"), pattern));
  }

  get prompt() {
    return this.page.locator(".quick-input-widget");
  }

  /** Waits for the question, and answers it by typing. For a list, that picks the first match. */
  async answer(question, text) {
    await this.asks(question);
    await this.prompt.locator(".quick-input-box input").fill(text);
    if (await this.prompt.locator(".quick-input-list").isVisible()) {
      await this.choice(text).click();
    } else await this.page.keyboard.press("Enter");
  }

  /** A list's rows do not count: they often name the next question, which is not there yet. */
  asks(question) {
    return eventually(async () => {
      assert.ok(await this.prompt.isVisible(), `Nothing is asked, and so not "${question}"`);
      const hint = await this.prompt.locator(".quick-input-box input").getAttribute("placeholder");
      const words = this.prompt.locator(".quick-input-title:visible, .quick-input-message:visible");
      const shown = [...(await words.allInnerTexts()), hint].join("\n");
      assert.ok(shown.includes(question), `"${question}" is not in: ${shown}`);
    });
  }

  choice(text) {
    return this.prompt.locator(".monaco-list-row", { hasText: text }).first();
  }

  /** A redraw cancels a tooltip that is on its way, so this may have to point again. */
  tooltipOf(row) {
    return eventually(async () => {
      await this.page.mouse.move(600, 300);
      await row.locator(".label-name").hover();
      return this.page.locator(".monaco-hover:visible").innerText({ timeout: 3000 });
    });
  }

  /** During a redraw, VS Code drops a click or closes the row again, so this waits for a child. */
  expand(title, text) {
    return eventually(async () => {
      const row = await this.measureRow(title, text);
      if (row.expanded === "false") await this.clickLabel(row);
      assert.ok(row.showsChild, `The row "${text}" shows no child.`);
    });
  }

  collapse(title, text) {
    return eventually(async () => {
      const row = await this.measureRow(title, text);
      if (row.expanded === "true") await this.clickLabel(row);
      assert.equal(row.expanded, "false");
    });
  }

  /** A redraw may give a row's element to another row, so all of this is read in one step. */
  async measureRow(title, text) {
    const rows = await this.pane(title).evaluate((pane) =>
      Array.from(pane.querySelectorAll(".monaco-list-rows > .monaco-list-row"), (row) => ({
        index: Number(row.dataset.index),
        level: Number(row.ariaLevel),
        expanded: row.ariaExpanded,
        text: row.textContent,
        label: row.querySelector(".label-name").getBoundingClientRect().toJSON(),
      })),
    );
    rows.sort((a, b) => a.index - b.index);
    const at = rows.findIndex((row) => visibleText(row.text).includes(text));
    assert.ok(at >= 0, `No row says: ${text}`);
    return { ...rows[at], showsChild: rows[at + 1]?.level > rows[at].level };
  }

  async clickLabel({ label }) {
    await this.page.mouse.click(label.x + 5, label.y + label.height / 2);
    // A pointer that rests on a row brings up a tooltip, which covers the rows beside it.
    await this.page.mouse.move(600, 300);
  }

  hasSetting(key, value) {
    const read = ({ vscode }, key) => vscode.workspace.getConfiguration().get(key);
    return becomes(() => this.run(read, key), value);
  }

  async addCloudConnection(key) {
    await this.show("Connections");
    await this.press("Add Connection");
    await this.answer("What do you want to connect to", "Confluent Cloud");
    await this.answer("A name", key);
    await this.answer("credentials", "API key");
    await this.answer("API key", key);
    await this.answer("API secret", "cloud-secret");
    await this.answer("Organization ID", "");
  }

  async deleteConnection(name) {
    await this.begin("signalbox.deleteConnection");
    await this.answer("Which connection", name);
    await this.page.locator(".monaco-dialog-box").getByRole("button", { name: "Delete" }).click();
  }

  async paletteHas(title) {
    await this.execute("workbench.action.quickOpen", ">Signalbox: Browse");
    await this.prompt.locator(".monaco-list-row").first().waitFor();
    const found = (await this.prompt.innerText()).includes(title);
    await this.execute("workbench.action.closeQuickOpen");
    return found;
  }
}
