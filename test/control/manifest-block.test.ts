import assert from "node:assert/strict";
import http from "node:http";
import https from "node:https";
import sinon from "sinon";
import { adopt } from "../support/adopter";
import { HIDDEN_HOST } from "../support/proxy";
import { everySource, rulesHost } from "../support/sources";
import { standInEditor } from "../support/stand-in-editor";
import { publisher } from "../support/static-host";
import { becomes } from "../support/wait";

const KILL = "ide.global.enable";

/** An extension whose package.json has this block. */
function withBlock(signalbox, { options, mode = "Production", manifest } = {}) {
  const editor = standInEditor({ manifest: { ...manifest, signalbox } });
  editor.context.extensionMode = editor.vscode.ExtensionMode[mode];
  return { ...editor, control: editor.load().releaseControl(editor.context, options) };
}

describe("The signalbox block of package.json", () => {
  it("is all that an extension needs, and the prefix is then its name", async () => {
    const host = await publisher();
    await host.publish({ [KILL]: false });
    const { rulesUrl, publicKey } = host;
    const block = { rulesUrl, publicKey, flags: "flags.yaml", out: "site/rules.json" };
    const { contextKeys, problems } = withBlock(block, { manifest: { name: "tidy" } });
    await becomes(() => contextKeys["tidy.state"], "disabled");
    assert.deepEqual(problems(), []);
  });

  it("has its key obeyed", async () => {
    const { publicKey } = await publisher();
    const host = await rulesHost({ [KILL]: false });
    const { control } = withBlock({ ...host.options, publicKey });
    await becomes(() => control.health.message, /sign/);
    assert.equal(control.state, "enabled");
  });

  it("loses to an option in code, and gives the others", async () => {
    const host = await rulesHost({ [KILL]: false });
    const options = { prefix: "code" };
    const { contextKeys } = withBlock({ ...host.options, prefix: "block" }, { options });
    await becomes(() => contextKeys["code.state"], "disabled");
  });

  for (const [name, start] of Object.entries(everySource)) {
    it(`has its source and key replaced whole by ${name} in code`, async () => {
      const host = await publisher();
      const source = await start({ [KILL]: false });
      const block = { rulesUrl: host.rulesUrl, publicKey: host.publicKey };
      const { control } = withBlock(block, { options: source.options });
      await becomes(() => control.state, "disabled");
      assert.deepEqual(host.requests, []);
    });
  }

  it("is refused by name where a value has the wrong type", () => {
    assert.throws(() => withBlock({ waitMs: "0" }), { name: "TypeError", message: /waitMs/ });
  });

  for (const [signalbox, options, channel] of [
    [{}, {}, "preview"],
    [{}, { channel: "dogfood" }, "dogfood"],
    [undefined, {}, "release"],
  ]) {
    it(`makes a pre-release's channel ${channel}, as ${JSON.stringify({ signalbox, options })}`, async () => {
      const channels = [];
      async function fetchFlags(context) {
        channels.push(context["vscode.extension.channel"]);
        return {};
      }
      adopt({ ...options, fetchFlags }, { manifest: { preRelease: true, signalbox } });
      await becomes(() => channels, [channel]);
    });
  }

  for (const mode of ["Development", "Test"]) {
    it(`is followed in a ${mode} host only to loopback, and the log says so`, async () => {
      const host = await rulesHost({ [KILL]: false });
      const local = withBlock(host.options, { mode });
      await becomes(() => local.control.state, "disabled");
      await local.close();

      const requests = [http, https].map((module) => sinon.stub(module, "request").throws());
      const { control, log } = withBlock({ rulesUrl: `https://${HIDDEN_HOST}/r.json` }, { mode });
      assert.deepEqual([await control.ready, control.health.state], ["enabled", "not_configured"]);
      await becomes(() => log.join(), /loopback/);
      for (const request of requests) sinon.assert.notCalled(request);
    });
  }
});
