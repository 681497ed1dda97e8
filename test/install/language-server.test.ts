import assert from "node:assert/strict";
import { startEditor } from "../support/editor";
import { flagService } from "../support/flag-service";
import { becomes, eventually, isRunning } from "../support/wait";
import { builtExample } from "./adopter";

describe("The language server example", () => {
  it("has one server or none after twenty kills and revivals, some in the middle of its start", async () => {
    const flags = await flagService({ "ide.global.enable": false });
    const editor = await startEditor({
      packages: [],
      unpacked: [await builtExample("language-server")],
      settings: { "tiny.launchDarkly.baseUrl": flags.url },
    });
    const window = await editor.open({ wait: false });
    await window.run(async (host) => {
      host.control = await host.vscode.extensions
        .getExtension("example.language-server")
        .activate();
      host.failures = [];
      process.on("unhandledRejection", (error) => host.failures.push(String(error)));
      // A server that is stopped as it spawns keeps its client in the middle of `start()`.
      host.onSpawn = (child) => host.holdsServers && child.kill("SIGSTOP");
    });
    const servers = () =>
      window.run(({ children }) =>
        children.filter(({ spawnargs }) => /server\.js/.test(spawnargs)).map(({ pid }) => pid),
      );
    const alive = async () => (await servers()).filter(isRunning).length;
    const hovers = () =>
      window.run(async ({ vscode }) => {
        const { uri } = await vscode.workspace.openTextDocument({ content: "text" });
        const where = new vscode.Position(0, 1);
        return (await vscode.commands.executeCommand("vscode.executeHoverProvider", uri, where))
          .length;
      });
    async function turn(on) {
      await flags.set({ "ide.global.enable": on });
      await becomes(() => window.run(({ control }) => control.state), on ? "enabled" : "disabled");
    }

    for (let round = 0; round < 20; round++) {
      const [isMidStart, known] = [round % 2 === 1, (await servers()).length];
      await window.run((host, holds) => void (host.holdsServers = holds), isMidStart);
      await turn(true);
      const pid = await eventually(
        async () => (await servers())[known] ?? assert.fail("None yet."),
      );
      if (!isMidStart) await becomes(hovers, 1);
      await turn(false);
      await window.run((host) => void (host.holdsServers = false));
      // Every fourth time it is revived while the old one is still starting.
      const isRevivedAtOnce = round % 4 === 3;
      if (isRevivedAtOnce) await turn(true);
      assert.equal((await servers()).length, known + 1);
      if (isMidStart) process.kill(pid, "SIGCONT");
      await becomes(
        async () => [isRunning(pid), await alive(), await hovers()],
        isRevivedAtOnce ? [false, 1, 1] : [false, 0, 0],
      );
      if (isRevivedAtOnce) await turn(false).then(() => becomes(alive, 0));
    }

    await turn(true);
    await becomes(async () => [await alive(), await hovers()], [1, 1]);
    await window.run(({ control }) => control.dispose());
    await becomes(alive, 0);
    assert.deepEqual(await window.run(({ failures }) => failures), []);
    assert.doesNotMatch(editor.read(/Release control \(tiny\)\.log$/), /\[error\]/);
  });
});
