import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runTests } from "@vscode/test-electron";
import { cache, root, scratchFolder } from "../support/cleanup";
import { servedVSCode, startVSCodeServer } from "../support/vscode-server";

/** Each runs a test module in a real extension host, and rejects if that fails. */
export const launchers = {
  async served(tests, env, settings, extension = root) {
    const server = await startVSCodeServer({ vscode: await servedVSCode(), env, settings });
    const remote = (path) => `vscode-remote://127.0.0.1:${server.port}${path}`;
    const payload = JSON.stringify([
      ["extensionDevelopmentPath", remote(extension)],
      ["extensionTestsPath", remote(tests)],
    ]);
    const page = await server.browser.newPage();
    const output = [];
    await page.exposeFunction("codeAutomationLog", (_, args) => output.push(args.join(" ")));
    const code = await new Promise((resolve, reject) => {
      const url = `${server.url}/?${new URLSearchParams({ folder: server.workspace, payload })}`;
      page
        .exposeFunction("codeAutomationExit", resolve)
        .then(() => page.goto(url))
        .catch(reject);
    });
    if (code !== 0) throw new Error(`The host failed.\n${output.join("\n")}`);
  },

  async desktop(tests, env, settings) {
    const profile = scratchFolder();
    mkdirSync(join(profile, "User"));
    writeFileSync(join(profile, "User", "settings.json"), JSON.stringify(settings));
    await runTests({
      cachePath: join(cache, "desktop"),
      extensionDevelopmentPath: root,
      extensionTestsPath: tests,
      extensionTestsEnv: env,
      launchArgs: [`--user-data-dir=${profile}`, "--disable-extensions", "--disable-telemetry"],
    });
  },
};
