import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readRulesFile } from "../../src/sources/rules/file";
import { signalbox } from "../support/command";
import { reply } from "../support/servers";
import { extension, newKey, valuesOf } from "./plain-file";
import { project } from "./project";

const EMPTY = "# Ours.\ndisable:\n";
const KILL = `${EMPTY}  - versions: 1.4.0\n`;

async function install({ read }, publicKey, version, attributes) {
  return valuesOf(await readRulesFile(read("site/rules.json"), [publicKey]), version, attributes);
}

/** Runs a command that must fail, and must leave both files as they were. */
async function refused(folder, line, cause, exitCode = 1) {
  const state = () =>
    ["flags.yaml", "site/rules.json"].map(
      (path) => existsSync(join(folder.cwd, path)) && folder.read(path),
    );
  const before = state();
  const { code, stderr } = await folder.run(line);
  assert.match(stderr, cause);
  assert.deepEqual([code, state()], [exitCode, before]);
}

describe("signalbox disable and enable", () => {
  it("recall a version, name its fix, and lift the kill", async () => {
    const hello = await extension(EMPTY);
    const { run, read, write, upload, publicKey } = hello;
    const args = [
      "disable",
      "1.4.0",
      "--message",
      "It can lose your work.",
      "--go-back-to",
      "1.3.9",
    ];
    const { code, stdout } = await signalbox(args, { cwd: hello.cwd });
    assert.equal(code, 0);
    assert.match(stdout, /^1\.4\.0 +enabled +disabled +disable 1\.4\.0, line 3$/m);
    assert.match(stdout, /Next: upload site.rules.json to http.*verify.*commit flags.yaml/);
    const entry = `${KILL}    message: It can lose your work.\n    goBackTo: 1.3.9\n`;
    assert.equal(read("flags.yaml"), entry);
    assert.equal((await install(hello, publicKey, "1.4.0")).isEnabled, false);
    upload();

    await run("disable v1.4.0 --fixed-in 1.4.1");
    assert.equal(read("flags.yaml"), `${entry}    fixedIn: 1.4.1\n`);
    assert.equal((await install(hello, publicKey, "1.4.0")).notices[0].fixedIn, "1.4.1");

    assert.equal((await run("enable 1.4.0")).code, 0);
    assert.equal(read("flags.yaml"), `${entry}    fixedIn: 1.4.1\n    lifted: true\n`);
    assert.equal((await install(hello, publicKey, "1.4.0")).isEnabled, true);
    upload();
    write("flags.yaml", EMPTY);
    assert.equal((await run("publish")).code, 0);
  });

  it("disable again what was lifted or over, and tell entries apart by when", async () => {
    const hello = await extension(`${KILL}    lifted: true\n    until: 2020-01-01\n`);
    await hello.run("disable 1.4.0 --when os=windows,linux");
    await hello.run("disable 1.4.0");
    assert.equal(
      hello.read("flags.yaml"),
      `${KILL}  - versions: 1.4.0\n    when: { os: [windows, linux] }\n`,
    );

    const { code, stderr } = await hello.run("enable 1.4.0");
    assert.match(
      stderr,
      /still disables:\n.*\n1\.4\.0 +disabled +Windows or Linux +disable 1.4.0, line 5/,
    );
    assert.equal(code, 1);
    assert.equal(
      (await install(hello, hello.publicKey, "1.4.0", { "os.type": "MacOS" })).isEnabled,
      true,
    );
    assert.equal((await hello.run("enable 1.4.0 --when os=Linux --when os=Windows")).code, 0);
  });

  it("change neither file when they refuse", async () => {
    const hello = await extension(`${EMPTY}  - versions: <1.2\n`);
    await hello.run("publish");
    hello.write("other.pem", newKey().pem);
    await refused(hello, "disable >=1.4.0", /no upper bound/);
    await refused(hello, "disable 1.4.0-1.4.2", /Write "1.4.0 - 1.4.2"/, 2);
    await refused(hello, "disable 1.4.0 --when os=Windwos", /Write Windows/, 2);
    await refused(hello, "disable 1.4.0 --when os!=Windows", /like .*os=MacOS,Linux/, 2);
    await refused(hello, "disable 1.4.0 --when vscode=>=1.100,<1.102", /every version/, 2);
    await refused(hello, "disable 1.4.0 --go-back-to 1.1.0", /which "disable <1.2" disables/);
    await refused(hello, "disable 1.4.0 --key other.pem", /installs would refuse the file/);
    await refused(hello, "enable 1.1.0", /No disable entry[^]*disable <1.2, line 3/);
    hello.write("flags.yaml", `${KILL}    mesage: Bad.\n`);
    await refused(hello, "disable 1.5.0", /^flags.yaml:4: .*Write message/);
  });

  it("change no other entry through an anchor", async () => {
    const hello = project({
      "flags.yaml": `${EMPTY}  - &a { versions: 1.4.0, message: &m Bad. }
  - { <<: *a, versions: 1.2.0, suggestion: *m }\n`,
    });
    await refused(hello, "enable 1.4.0", /shares fields through an anchor/);
    await refused(hello, "disable 1.4.0 --message Worse.", /has an anchor/);
    assert.equal((await hello.run("enable 1.2.0")).code, 0);
  });

  it("are stopped by no warning, no unreachable host and no colleague's clock", async () => {
    const hello = await extension("features:\n  statusBr: on\n");
    await hello.run("publish --sequence 9000000000000");
    await hello.host.stop();
    const { code, stderr } = await hello.run("disable 1.4.0");
    assert.match(stderr, /statusBr[^]*Connection refused\. Going on without it/);
    assert.deepEqual(
      [code, JSON.parse(hello.read("site/rules.json")).sequence],
      [0, 9000000000001],
    );
  });

  it("only edit the file when no key is at hand, and say so", async () => {
    const { cwd, run, read } = (await extension(EMPTY)).checkout(EMPTY, {});
    const { code, stdout } = await run("disable 1.4.0");
    assert.match(stdout, /Nothing is published yet, since no private key/);
    assert.deepEqual([code, read("flags.yaml"), existsSync(join(cwd, "site"))], [0, KILL, false]);
  });

  it("keep a file's encoding and line ends", async () => {
    const saved = (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le");
    const { cwd, run } = project({ "flags.yaml": saved(EMPTY) });
    assert.match((await run("disable 1.4.0")).stdout, /Nothing is published yet/);
    assert.deepEqual(readFileSync(join(cwd, "flags.yaml")), saved(KILL));
  });
});

describe("signalbox publish, with the block,", () => {
  it("refuses a key that installs do not know, or none", async () => {
    const { checkout } = await extension(EMPTY);
    await refused(
      checkout(EMPTY, { "private.pem": newKey().pem }),
      "publish --drop-key",
      /not the one whose publicKey/,
    );
    await refused(checkout(EMPTY, {}), "publish", /no private key.*SIGNALBOX_PRIVATE_KEY/);
  });

  it("lets no stale checkout lift a live kill", async () => {
    const hello = await extension(EMPTY);
    const stale = hello.checkout(`${EMPTY}features:\n  newView: 10%\n`);
    await stale.run("publish");
    await hello.run("disable 1.4.0 --when os=Windows");
    hello.upload();
    const cause =
      /would lift a kill that http.*\n.*\n1\.4\.0 +disabled +enabled +Windows\n.*--revive/;
    await refused(stale, "publish", cause);
    await refused(stale, "disable 1.5.0", cause);
    assert.equal((await stale.run("publish --revive")).code, 0);
  });

  it("keeps a live kill that a newer out never saw", async () => {
    const hello = await extension(EMPTY);
    const stale = hello.checkout(EMPTY);
    await hello.run("disable 1.4.0");
    await stale.run("publish");
    hello.upload();
    await refused(stale, "publish", /would lift a kill that http/);
    await refused(stale, "verify", /has a kill that flags.yaml lacks.*pull first\.\n$/);
  });

  it("compares with out where that is newer than the live file", async () => {
    const hello = await extension(EMPTY);
    await hello.run("publish");
    hello.upload();
    await hello.run("disable 1.4.0");
    hello.write("flags.yaml", EMPTY);
    await refused(hello, "publish", /would lift a kill that site.rules.json has/);
  });

  it("stops when the live file cannot be read, unless it is told not to ask", async () => {
    const hello = await extension(EMPTY);
    hello.host.answer = (_, response) => reply(response, 503, {});
    await refused(hello, "publish", /HTTP 503[^]*--no-live/);
    hello.host.answer = (_, response) => response.end("<html>Sign in</html>");
    await refused(hello, "publish", /A web page came/);
    const asked = hello.host.requests.length;
    assert.deepEqual(
      [(await hello.run("publish --no-live")).code, hello.host.requests.length],
      [0, asked],
    );
  });
});
