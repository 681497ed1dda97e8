import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { scratchFolder } from "../support/cleanup";
import { cli } from "../support/command";
import { runNode } from "../support/sidecar";
import { becomes, eventually, isRunning } from "../support/wait";

/** Does what `code --wait` does: it detaches the editor, which writes `code.lock`, and waits. */
const standIn = `
  const { writeFileSync } = require("node:fs");
  const args = process.argv.slice(2);
  const idle = ["-e", "setTimeout(() => {}, 120000)"];
  const editor = require("node:child_process").spawn(process.execPath, idle, { detached: true, stdio: "ignore" });
  writeFileSync(args[args.indexOf("--user-data-dir") + 1] + "/code.lock", String(editor.pid));
  writeFileSync(__dirname + "/seen.json", JSON.stringify({ args, env: process.env, pids: [process.pid, editor.pid] }));
`;

describe("signalbox demo, with a stand-in for `code` on PATH,", () => {
  it("opens it on a profile of its own, and ends it on Ctrl-C", async () => {
    const [bin, home] = [scratchFolder(), scratchFolder()];
    writeFileSync(join(bin, "code"), `#!/usr/bin/env node${standIn}`, { mode: 0o755 });
    writeFileSync(join(bin, "code.cmd"), '@node "%~dp0code" %*');
    const demo = runNode([cli, "demo", "--cache", home], {
      PATH: bin + delimiter + process.env.PATH,
    });

    const { args, env, pids } = await eventually(() =>
      JSON.parse(readFileSync(join(bin, "seen.json"), "utf8")),
    );
    const extensions = args[args.indexOf("--extensions-dir") + 1];
    assert.ok(
      extensions.startsWith(home) &&
        existsSync(join(extensions, "signalbox", "dist", "extension.js")),
    );
    const context = Buffer.from('{"kind": "device", "key": "k"}').toString("base64url");
    const flags = await fetch(
      `${env.SIGNALBOX_LD_BASE_URL}/sdk/evalx/${env.SIGNALBOX_LD_CLIENT_ID}/contexts/${context}`,
    );
    assert.equal((await flags.json())["ide.global.enable"].value, true);

    demo.child.kill("SIGINT");
    await becomes(() => pids.filter(isRunning), []);
  });
});
