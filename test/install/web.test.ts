import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder, share } from "../support/cleanup";
import { startEditor } from "../support/editor";
import { flagService } from "../support/flag-service";
import { publisher } from "../support/static-host";
import { becomes } from "../support/wait";
import { builtExample, setBlock } from "./adopter";

const sources = {
  async "a signed rules file"() {
    const host = await publisher();
    const options = { rulesUrl: host.rulesUrl, publicKey: host.publicKey, pollSeconds: 0.2 };
    return { options, set: host.publish, stop: host.stop, requests: host.requests };
  },
  async LaunchDarkly() {
    const { direct, set, stopDirect } = await flagService();
    return { options: { clientSideId: "id", baseUrl: direct }, set, stop: stopDirect };
  },
  async OFREP() {
    const { direct, set, stopDirect } = await flagService();
    return { options: { ofrepUrl: direct }, set, stop: stopDirect };
  },
};

describe("The web example, in the web worker host,", () => {
  let built;
  share(async () => void (built = await builtExample("web")));

  function withOptions(options) {
    const folder = join(scratchFolder(), "web");
    cpSync(built, folder, { recursive: true });
    const source = readFileSync(join(folder, "dist", "extension.js"), "utf8");
    assert.doesNotMatch(source, /require\("(?!vscode")/);
    setBlock(folder, () => options);
    return folder;
  }

  for (const [name, start] of Object.entries(sources)) {
    it(`is killed and revived by ${name}, and restarts offline with what it heard`, async () => {
      const { options, set, stop, requests = [] } = await start();
      await set({ "ide.global.enable": true, "web.greeting": "Ahoy" });
      const editor = await startEditor({ packages: [], unpacked: [withOptions(options)] });
      const window = await editor.open({ wait: false });
      const greeting = async () =>
        /\w+ from the web/.exec(await window.page.locator(".statusbar").innerText())?.[0];
      await becomes(greeting, "Ahoy from the web");

      await set({ "ide.global.enable": false });
      await window.toast("Hello Web 1.0.0 is disabled").waitFor();
      await becomes(greeting, undefined);
      await set({ "ide.global.enable": true, "web.greeting": "Back" });
      await becomes(greeting, "Back from the web");

      await becomes(() => editor.read(/example\.web.signalbox.remembered.*json$/), /"Back"/);
      await becomes(() => editor.read(/example\.web.signalbox.disabled.*json$/), "");
      await stop();
      await window.reload(false);
      await becomes(greeting, "Back from the web");
      assert.deepEqual(
        requests.filter(({ method }) => method !== "GET"),
        [],
      );
    });
  }
});
