import assert from "node:assert/strict";
import { createPrivateKey, generateKeyPairSync } from "node:crypto";
import { readdirSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { keygen, publicKeyOf, readKeys } from "../../src/cli/publish/keys";
import { replaceUnlessChanged } from "../../src/cli/publish/replace";
import { evaluateRules } from "../../src/sources/rules/evaluate";
import { readRulesFile } from "../../src/sources/rules/file";
import { cli } from "../support/command";
import { runNode } from "../support/sidecar";
import { becomes } from "../support/wait";
import { killing, onVersion, project } from "./project";

const kill = (version) => killing(onVersion("semVerEqual", version));

describe("signalbox keygen", () => {
  it("writes a key for its owner alone, prints only the public key, and never writes over one", async () => {
    const { cwd, run, read } = project();
    const made = await run("keygen --out keys/private.pem");
    const pem = read("keys/private.pem");
    assert.deepEqual(made, {
      code: 0,
      stdout: `${publicKeyOf(createPrivateKey(pem))}\n`,
      stderr: "",
    });
    assert.equal(
      statSync(join(cwd, "keys/private.pem")).mode & 0o777,
      process.platform === "win32" ? 0o666 : 0o600,
    );
    const again = await run("keygen --out keys/private.pem");
    assert.match(again.stderr, /exists already/);
    assert.deepEqual([again.code, again.stdout, read("keys/private.pem")], [1, "", pem]);
  });
});

describe("A private key", () => {
  const { privateKey, publicKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const pemOf = (key, options) => key.export({ type: "pkcs8", format: "pem", ...options });
  const pem = pemOf(privateKey);
  const read = (content) => readKeys([join(project({ key: content }).cwd, "key")]);

  it("is read however it was saved or pasted", async () => {
    for (const content of [
      Buffer.from(`\uFEFF${pem.replaceAll("\n", "\r\n")}`, "utf16le"),
      pem.replaceAll("\n", " "),
      JSON.stringify(pem),
      pemOf(privateKey, { type: "sec1" }),
    ]) {
      assert.deepEqual((await read(content)).map(publicKeyOf), [publicKeyOf(privateKey)]);
    }
  });

  it("is refused by its cause, and never quoted", async () => {
    for (const [reading, cause] of [
      [() => read(""), /is empty/],
      [() => read(pem.slice(0, 100)), /damaged/],
      [() => read(pemOf(publicKey, { type: "spki" })), /holds a public key/],
      [() => read(publicKeyOf(privateKey)), /holds a public key/],
      [() => read(pemOf(privateKey, { cipher: "aes-128-cbc", passphrase: "a" })), /passphrase/],
      [() => read(pemOf(generateKeyPairSync("ed25519").privateKey)), /not a P-256 key/],
      [() => readKeys(["env:NO_SUCH_VARIABLE"]), /NO_SUCH_VARIABLE is empty/],
      [() => readKeys([pem]), /not a key itself/],
    ]) {
      await assert.rejects(
        reading,
        ({ message }) => cause.test(message) && !message.includes(pem.slice(30, 60)),
      );
    }
  });
});

describe("signalbox publish", () => {
  it("signs with keys from a file, a variable and stdin, into a new folder", async () => {
    const { cwd, read } = project({ "flags.yaml": kill("1.4.0") });
    const publicKeys = await Promise.all(["a", "b", "c"].map((name) => keygen(join(cwd, name))));
    const line = "publish flags.yaml --out site/v1/rules.json --key a --key env:KEY --key -";
    const before = Date.now();
    const { child, exited, output } = runNode(
      [cli, ...line.split(" ")],
      { KEY: read("b") },
      { cwd },
    );
    child.stdin.end(read("c"));
    assert.deepEqual([await exited, output.stderr], [0, ""]);
    assert.match(output.stdout, /^1\.4\.0 +enabled +disabled$/m);
    for (const key of publicKeys) {
      const file = await readRulesFile(read("site/v1/rules.json"), [key]);
      assert.ok(file.sequence >= before && file.sequence <= Date.now());
      const context = { kind: "device", key: "k", "vscode.extension.version": "1.4.0" };
      assert.equal(evaluateRules(file, context).get("ide.global.enable").value, false);
    }
    assert.deepEqual(readdirSync(join(cwd, "site/v1")), ["rules.json"]);
  });

  it("refuses a sequence that does not rise, and has a way back from a clock that was ahead", async () => {
    const { run, read, write } = project({ "flags.yaml": kill("1.4.0") });
    assert.match(
      (await run("publish --out r.json --sequence next")).stderr,
      /Put a copy of it at r.json/,
    );
    await run("publish --out r.json --sequence 9000000000000");
    write("flags.yaml", kill("1.5.0"));
    for (const option of ["", " --sequence 9000000000000"]) {
      const { code, stderr } = await run(`publish --out r.json${option}`);
      assert.match(stderr, /is not above 9000000000000.* Use --sequence next/);
      assert.equal(code, 1);
    }
    const { stdout } = await run("publish --out r.json --sequence next");
    assert.match(stdout, /^1\.4\.0 +disabled +enabled\n1\.5\.0 +enabled +disabled$/m);
    assert.equal(JSON.parse(read("r.json")).sequence, 9000000000001);
  });

  it("writes nothing that is refused, and over nothing that is not a rules file", async () => {
    const files = {
      "good.yaml": "{}",
      "bad.yaml": "flagValues: { ide.global.enable: no }",
      "all.yaml": "flagValues: { ide.global.enable: false }",
      "old.json": '{"format": 1, "sequence": 1, "flags": {}, "segments": {}}',
      "new.json": '{"format": 2}',
    };
    const { cwd, run, read } = project(files);
    for (const [line, cause] of [
      ["bad.yaml --out old.json", /^bad.yaml:1: .*not a boolean/],
      ["all.yaml --out old.json", /disable every install.*--disable-everyone/],
      ["good.yaml --out old.json --key gone.pem", /^gone.pem does not exist/],
      ["good.yaml --out good.yaml", /^good.yaml is not a whole rules file/],
      ["good.yaml --out new.json", /^new.json is in a newer format/],
      ["good.yaml --out .", /^\. is not a file/],
    ]) {
      const { code, stderr } = await run(`publish ${line}`);
      assert.match(stderr, cause);
      assert.equal(code, 1);
    }
    assert.deepEqual(Object.fromEntries(readdirSync(cwd).map((name) => [name, read(name)])), files);
    assert.match(
      (await run("publish all.yaml --out old.json --disable-everyone")).stdout,
      /^all +enabled +disabled$/m,
    );
  });

  it("refuses to drop a key that signed the last publication, unless that is meant", async () => {
    const { cwd, run, read } = project({ "flags.yaml": "{}" });
    await Promise.all(["old", "new"].map((name) => keygen(join(cwd, name))));
    async function refusal(options) {
      const before = read("r.json");
      const { code, stderr } = await run(`publish --out r.json${options}`);
      assert.deepEqual([code, read("r.json") === before], stderr ? [1, true] : [0, false]);
      return stderr;
    }
    await run("publish --out r.json --key old");
    assert.match(await refusal(" --key new"), /signed with another key.*--drop-key/);
    assert.equal(await refusal(" --key old --key new"), "");
    assert.match(await refusal(""), /now has no --key/);
    assert.match(await refusal(" --key new"), /signed with another key/);
    assert.equal(await refusal(" --key new --drop-key"), "");
  });

  it("refuses the slower of two publishers that overlap", async () => {
    const { cwd, run, read } = project({
      "flags.yaml": "flagValues: { ide.global.typo: 1 }",
      "kill.yaml": kill("1.4.0"),
    });
    await keygen(join(cwd, "key"));
    // It prints its warning and then waits for its key, which holds it until the other is done.
    const slower = runNode([cli, ..."publish --out r.json --key -".split(" ")], {}, { cwd });
    await becomes(() => slower.output.stderr, /ide\.global\.typo/);
    assert.equal((await run("publish kill.yaml --out r.json --key key")).code, 0);
    const killed = read("r.json");
    slower.child.stdin.end(read("key"));
    assert.deepEqual([await slower.exited, read("r.json")], [1, killed]);
    assert.match(slower.output.stderr, /was published again while this command ran/);
  });

  it("revives a killed version when the kill switch is removed from the file", async () => {
    const { run, read, write } = project({ "flags.yaml": kill("1.4.0") });
    await run("publish --out r.json");
    write("flags.yaml", "{}");
    assert.match((await run("publish --out r.json")).stdout, /^1\.4\.0 +disabled +enabled$/m);
    const answer = evaluateRules(await readRulesFile(read("r.json"), []), { kind: "device" });
    assert.equal(answer.get("ide.global.enable").value, true);
  });

  it("fails on a warning only with --strict", async () => {
    const { cwd, run } = project({ "flags.yaml": "flagValues: { ide.global.notices: [{}] }" });
    const strict = await run("publish --out r.json --strict");
    assert.match(strict.stderr, /^flags.yaml:1: .*message is missing.*\n.*--strict/);
    assert.deepEqual([strict.code, readdirSync(cwd)], [1, ["flags.yaml"]]);
    assert.equal((await run("publish --out r.json")).code, 0);
  });
});

describe("Replacing files", () => {
  const replacement = (cwd, name, before, content) => ({
    path: join(cwd, name),
    before: Buffer.from(before),
    content,
  });

  it("lets one of several writers win who all read the same file", async () => {
    const { cwd, read } = project({ file: "old" });
    const writers = ["a", "b", "c", "d"];
    const results = await Promise.allSettled(
      writers.map((name) => replaceUnlessChanged([replacement(cwd, "file", "old", name)])),
    );
    const winners = writers.filter((_, at) => results[at].status === "fulfilled");
    assert.deepEqual([winners, readdirSync(cwd)], [[read("file")], ["file"]]);
  });

  it("puts the first file back when the second has changed", async () => {
    const { cwd, read } = project({ first: "1", second: "changed" });
    const both = [replacement(cwd, "first", "1", "new"), replacement(cwd, "second", "2", "new")];
    await assert.rejects(replaceUnlessChanged(both), /second was changed/);
    assert.deepEqual([read("first"), read("second")], ["1", "changed"]);
  });

  it("takes over a lock that a dead process left", async () => {
    const { cwd, read } = project({ file: "old", "file.lock": "" });
    utimesSync(join(cwd, "file.lock"), 0, 0);
    await replaceUnlessChanged([replacement(cwd, "file", "old", "new")]);
    assert.deepEqual([read("file"), readdirSync(cwd)], ["new", ["file"]]);
  });
});
