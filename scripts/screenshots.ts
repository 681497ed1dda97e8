// Photographs every view and toast in the real workbench, in both themes, into .cache/screenshots.
// The manual's pictures are copied from there.
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { version } from "../package.json";
import { cache, closeScope, inScope, root } from "../test/support/cleanup";
import { serve } from "../test/support/command";
import { startEditor } from "../test/support/editor";
import { closedPort } from "../test/support/servers";
import { confluentCloud, registry, restProxy } from "../test/support/stand-ins";

const folder = join(cache, "screenshots");
const inTheManual = ["disabled-light", "connections-light"];

const viewport = { width: 1280, height: 760 };
const olderVersion = "0.2.0";
const flagFiles = {
  calm: "flagValues:\n  ide.ccloud.enable: true\n",
  paused: "flagValues:\n  ide.ccloud.enable: false\n",
  deprecated: `deprecate:
  - versions: <=${version}
    message: This version of Signalbox is deprecated.

features:
  topicBrowser: 10%

flagValues:
  ide.ccloud.enable: true
`,
  disabled: `disable:
  - versions: ${version}
    message: It can lose your work.
    goBackTo: ${olderVersion}
`,
};

async function tour(theme) {
  const file = join(folder, "flags.yaml");
  writeFileSync(file, flagFiles.calm);
  const flags = await serve(file);
  const cloud = await confluentCloud();
  const editor = await startEditor({
    stamp: { channel: "preview" },
    env: { ...flags.env, ...cloud.env, SIGNALBOX_CHECK_SECONDS: "0.5" },
    browser: { viewport },
    settings: {
      "workbench.colorTheme": `Default ${theme === "dark" ? "Dark" : "Light"} Modern`,
      "breadcrumbs.enabled": false,
      "editor.minimap.enabled": false,
      "editor.fontSize": 13,
      "remote.autoForwardPorts": false,
      "signalbox.experimentalFeatureFlags": ["FlagHover"],
    },
  });
  const local_config = {
    "kafka-rest-uri": (await restProxy({ orders: 6, payments: 3 })).url,
    "schema-registry-uri": (await registry()).url,
  };
  editor.storeConnection({ id: "local", name: "Development", type: "LOCAL", local_config });
  const window = await editor.open();
  const { page } = window;

  async function photograph(name) {
    await page.waitForTimeout(1000);
    await page.screenshot({ path: join(folder, `${name}-${theme}.png`) });
    await window.clearToasts();
  }
  async function drag([fromX, fromY], [toX, toY]) {
    await page.mouse.move(fromX, fromY);
    await page.mouse.down();
    await page.mouse.move(toX, toY, { steps: 4 });
    await page.mouse.up();
    await page.mouse.move(600, 750);
  }
  async function raise(title, y) {
    const box = await window.pane(title).boundingBox();
    await drag([200, box.y], [200, y]);
  }

  await window.show("Connections");
  await window.toast("to try").waitFor();
  await photograph("preview-offer");
  await drag([348, 400], [440, 400]);
  await window.show("Flags");
  await raise("Lab", 165);
  await raise("Flags", 290);
  await window.run(
    ({ vscode }, path) => void vscode.window.showTextDocument(vscode.Uri.file(path)),
    file,
  );
  writeFileSync(file, flagFiles.deprecated);
  await window.toast("deprecated").waitFor();
  await photograph("deprecated");
  await page.locator(".view-line").getByText("ide.ccloud.enable").hover();
  await photograph("flag-hover");
  writeFileSync(file, flagFiles.disabled);
  await window.toast(`Go Back to ${olderVersion}`).waitFor();
  await page.locator(".view-line").getByText("goBackTo").waitFor();
  await raise("Lab", 220);
  // The README shows this one, so it is small enough to be read at the width of a page.
  await page.setViewportSize({ width: 1000, height: 460 });
  await photograph("disabled");
  await page.setViewportSize(viewport);
  writeFileSync(file, flagFiles.calm);

  await window.sidecar();
  await window.pane("Flags").locator(".pane-header").click();
  await raise("Lab", 480);
  const kafka_cluster = { bootstrap_servers: (await closedPort()).address };
  editor.storeConnection({ id: "staging", name: "Staging", type: "DIRECT", kafka_cluster });
  await window.execute("workbench.action.closeAllEditors");
  await window.begin("signalbox.addConnection");
  await window.asks("What do you want");
  await photograph("add-connection");
  await window.answer("What do you want", "Confluent Cloud");
  for (const [question, answer] of Object.entries({
    "A name": "Production",
    credentials: "API key",
    "API key": "first",
    "API secret": "cloud-secret",
    Organization: "",
  })) {
    await window.answer(question, answer);
  }
  await window.hasRow("Connections", /first@/);
  await window.expand("Connections", "local-cluster");
  await window.hasRow("Connections", /orders/);
  await window.tooltipOf(window.row("Connections", "Staging"));
  await photograph("connections");

  cloud.logins.clear();
  await window.toast("needs new credentials").waitFor();
  await photograph("expired");
  writeFileSync(file, flagFiles.paused);
  await window.execute("workbench.action.openSettings", "@ext:signalbox.signalbox");
  await photograph("paused-and-settings");
  await window.execute("workbench.action.openWalkthrough", "signalbox.signalbox#start");
  await photograph("walkthrough");
}

async function main() {
  mkdirSync(folder, { recursive: true });
  for (const theme of ["light", "dark"]) await inScope(() => tour(theme));
  for (const name of inTheManual)
    cpSync(join(folder, `${name}.png`), join(root, "docs", "images", `${name}.png`));
  console.log(`The pictures are in ${folder}`);
}

void main().finally(closeScope);
