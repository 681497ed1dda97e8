import assert from "node:assert/strict";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { catalog } from "../../src/catalog";
import { keygen } from "../../src/cli/publish/keys";
import { serveFile } from "../../src/cli/serve/serve";
import { readRulesFile } from "../../src/sources/rules/file";
import { adopt, patient, via } from "../support/adopter";
import { defer, scratchFolder } from "../support/cleanup";
import { cli, printed, serve, signalbox } from "../support/command";
import { silentServer } from "../support/servers";
import { runNode } from "../support/sidecar";
import { becomes } from "../support/wait";

const greeting = (text) => `flagValues:\n  greeting: ${text}\n`;

function flagFile(text) {
  const file = join(scratchFolder(), "flags.yaml");
  writeFileSync(file, text);
  return file;
}

describe("signalbox serve", () => {
  it("pushes each save, whether in place or by rename", async () => {
    const file = flagFile(greeting("a"));
    const { control } = adopt(via(await serve(file)));
    await becomes(() => control.flag("greeting"), "a");
    for (const text of ["b", "c"]) {
      writeFileSync(`${file}~`, greeting(text));
      renameSync(`${file}~`, file);
      await becomes(() => control.flag("greeting"), text);
    }
    writeFileSync(file, "{}");
    await becomes(() => control.flag("greeting"), "hello");
  });

  it("keeps the last good rules through a broken save and a deletion, and says why", async () => {
    const file = flagFile(greeting("a"));
    const { url, output } = await serve(file);
    writeFileSync(file, `${greeting("b")}  ide.global.enable: "false"\n`);
    await becomes(
      () => output.stderr,
      /flags\.yaml:3: ide\.global\.enable: "false" is not a boolean\.\nThe last good/,
    );
    rmSync(file);
    await becomes(() => output.stderr, /does not exist/);
    const { control } = adopt(via({ url }));
    await becomes(() => control.flag("greeting"), "a");
    writeFileSync(file, greeting("c"));
    await becomes(() => control.flag("greeting"), "c");
  });

  it("reports the errors and warnings of each read to its caller", async () => {
    const file = flagFile("features:\n  statusBr: on\n");
    let last;
    const server = await serveFile(file, 0, catalog, { onLoad: (findings) => (last = findings) });
    defer(server.dispose);
    const lines = () => [last.errors, last.warnings].map((all) => all.map(({ line }) => line));
    assert.deepEqual(lines(), [[], [2]]);
    writeFileSync(file, "features:\n  statusBar: on\n  a: 10\n");
    await becomes(lines, [[3], []]);
    writeFileSync(file, "features:\n");
    await becomes(lines, [[], []]);
  });

  it("does not report a file that is empty only in the middle of a save", async () => {
    const file = flagFile("features:\n");
    const errors = [];
    const onLoad = (findings) => errors.push(...findings.errors.map(({ line }) => line));
    const server = await serveFile(file, 0, catalog, { onLoad });
    defer(server.dispose);
    writeFileSync(file, "");
    await sleep(200);
    writeFileSync(file, "features:\n  a: 10\n");
    await becomes(() => errors[0], 2);
  });

  it("prints the events that it receives", async () => {
    const server = await serve(flagFile(greeting("a")));
    const { control } = adopt(via(server, patient), { telemetry: true });
    await control.ready;
    control.track("clicked");
    await control.dispose();
    assert.equal(JSON.parse(await printed(server, /^Event (.*)\n/m)).key, "clicked");
  });

  it("answers 400 for a context that is not one", async () => {
    const { url } = await serve(flagFile("{}"));
    for (const context of ["nonsense", '{"kind": "device"}']) {
      const response = await fetch(
        `${url}/sdk/evalx/id/contexts/${Buffer.from(context).toString("base64url")}`,
      );
      assert.equal(response.status, 400);
    }
  });

  it("signs /rules.json, answers 304 until a save, and counts upward across a restart", async () => {
    const file = flagFile(greeting("a"));
    const key = `${file}.pem`;
    const publicKey = await keygen(key);
    const start = () =>
      printed(runNode([cli, "serve", file, "--port", "0", "--key", key]), /rulesUrl is (\S+)/);
    const sequenceOf = async (reply) =>
      (await readRulesFile(await reply.text(), [publicKey])).sequence;

    const url = await start();
    const first = await fetch(url);
    const again = () => fetch(url, { headers: { "if-none-match": first.headers.get("etag") } });
    assert.equal((await again()).status, 304);
    writeFileSync(file, greeting("b"));
    await becomes(async () => (await again()).status, 200);
    const [a, b, c] = await Promise.all(
      [first, await again(), await fetch(await start())].map(sequenceOf),
    );
    assert.ok(a < b && b < c, `${[a, b, c]}`);
  });

  it("does not start on a bad file, a huge one or a taken port", async () => {
    const { port } = await silentServer();
    for (const [file, cause] of [
      [flagFile("flags: 1"), /flags\.yaml:1: flags must be an object/],
      [flagFile("#".repeat(8 * 2 ** 20 + 1)), /larger than 8 MiB/],
      [scratchFolder(), /is not a file/],
      [flagFile("{}"), /Port \d+ is in use/],
    ]) {
      const { code, stderr } = await signalbox(["serve", file, "--port", String(port)]);
      assert.match(stderr, cause);
      assert.equal(code, 1);
    }
  });
});
