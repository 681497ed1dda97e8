import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { describeDelay, describePublication } from "../../src/cli/verify/timing";
import { closedPort } from "../support/servers";
import { staticHost } from "../support/static-host";
import { grows } from "../support/wait";
import { project } from "./project";

const kill = "disable:\n  - versions: 1.4.0\n    message: It can lose your work.\n";

/** An extension whose kill of 1.4.0 is published, and not yet uploaded to any host. */
async function extension(...hosts) {
  const folder = project({ "flags.yaml": kill });
  const publicKey = (await folder.run("keygen")).stdout.trim();
  const rulesUrl = hosts.map(({ url }) => `${url}/rules.json`);
  const manifest = { name: "hello", version: "1.4.0", signalbox: { rulesUrl, publicKey } };
  folder.write("package.json", manifest);
  assert.equal((await folder.run("publish --no-live")).code, 0);
  const upload = (host) => cpSync(join(folder.cwd, "site"), host.folder, { recursive: true });
  return { ...folder, manifest, upload };
}

async function assertFails(running, ...patterns) {
  const { code, stdout, stderr } = await running;
  for (const pattern of patterns) assert.match(stdout + stderr, pattern);
  assert.equal(code, 1);
}

describe("signalbox verify", () => {
  it("passes once the file is uploaded, and says who gets what, since when, and how soon", async () => {
    const host = await staticHost();
    const { run, upload } = await extension(host);
    await assertFails(run("verify"), /HTTP 404/, /Upload site.rules.json/);
    upload(host);
    const { code, stdout, stderr } = await run("verify");
    assert.deepEqual([code, stderr], [0, ""]);
    assert.match(stdout, /^ {2}VERSIONS {5}GET\n.*\n {2}1\.4\.0 {8}disabled$/m);
    assert.match(stdout, /published at \d{4}-\d\d-\d\dT/);
    assert.match(stdout, /cached for 10 minutes.*every 5 minutes.*within 16 minutes/);
  });

  it("fails while the flag file says something else, if only in a message", async () => {
    const host = await staticHost();
    const { run, write, upload } = await extension(host);
    upload(host);
    write("flags.yaml", `# A comment changes nothing.\n${kill}`);
    assert.equal((await run("verify")).code, 0);
    write("flags.yaml", kill.replace("work", "files"));
    await assertFails(run("verify"), /but it does not say/, /Run "signalbox publish"/);
  });

  it("advises no upload over a newer file", async () => {
    const host = await staticHost();
    const { run, read, write, upload } = await extension(host);
    const older = read("site/rules.json");
    await run("disable 1.4.0 --fixed-in 1.4.1");
    upload(host);
    write("flags.yaml", kill);
    write("site/rules.json", older);
    await assertFails(run("verify"), /newer than site.rules.json, so pull first/);
  });

  it("checks every address of a list", async () => {
    const host = await staticHost();
    const dead = await closedPort();
    const { run, upload } = await extension(host, dead);
    upload(host);
    await assertFails(
      run("verify"),
      new RegExp(`Installs accept ${host.url}`),
      new RegExp(`${dead.url}/rules.json is of no use.*refused`),
    );
  });

  it("takes the address and the key from a VSIX", async () => {
    const host = await staticHost();
    const { run, write, upload, manifest } = await extension(host);
    upload(host);
    const pack = (signalbox) => {
      const text = JSON.stringify({ ...manifest, signalbox });
      write("a.vsix", Buffer.from(zipSync({ "extension/package.json": strToU8(text) })));
    };
    pack(manifest.signalbox);
    assert.equal((await run("verify --vsix a.vsix")).code, 0);
    const publicKey = (await run("keygen --out other.pem")).stdout.trim();
    pack({ ...manifest.signalbox, publicKey });
    await assertFails(run("verify --vsix a.vsix"), /signature is wrong/);
    pack(undefined);
    await assertFails(run("verify --vsix a.vsix"), /a.vsix has no signalbox.rulesUrl/);
    await assertFails(run("verify --vsix flags.yaml"), /flags.yaml is not a VSIX/);
    await assertFails(run("verify --vsix gone.vsix"), /gone.vsix cannot be read/);
  });

  it("waits for an upload, and gives up when the time is over", async () => {
    const host = await staticHost();
    const { run, upload } = await extension(host);
    await assertFails(run("verify --wait 1"), /after 1 s/);
    const waiting = run("verify --wait 200");
    await grows(() => host.statuses.length, 2);
    upload(host);
    assert.equal((await waiting).code, 0);
  });

  it("does not ask again sooner than the host allows", async () => {
    const host = await staticHost();
    const { run } = await extension(host);
    host.answer = (_, response) => response.writeHead(429, { "retry-after": "600" }).end();
    await assertFails(run("verify --wait 200"), /429/);
    assert.equal(host.requests.length, 1);
  });

  it("says how to get an address, where there is none", async () => {
    await assertFails(project({ "package.json": { name: "a" } }).run("verify"), /init --url/);
  });
});

describe("The times that verify prints", () => {
  const reply = (headers) => ({ header: (name) => headers[name] });
  const date = "Fri, 01 Jan 2027 00:00:00 GMT";

  it("follow the host's headers", () => {
    for (const [headers, expected] of [
      [{}, /does not say how long.*within 6 minutes, unless/],
      [{ "cache-control": "max-age=600, no-cache" }, /does not let it be cached.*within 6 minutes/],
      [
        { "cache-control": "max-age=0, S-MaxAge=3600, stale-while-revalidate=60" },
        /for 61 minutes/,
      ],
      [{ "cache-control": "public, max-age=31536000" }, /for 365 days/],
      [{ date, expires: "Fri, 01 Jan 2027 04:00:00 GMT" }, /for 4 hours/],
    ]) {
      assert.match(describeDelay({ flags: new Map() }, reply(headers), undefined), expected);
    }
  });

  it("follow the period that the file or the extension sets", () => {
    const flags = new Map([["ide.global.pollSeconds", { variations: [600, 3600] }]]);
    assert.match(describeDelay({ flags }, reply({}), undefined), /every 60 minutes/);
    assert.match(describeDelay({ flags: new Map() }, reply({}), 30), /every 30 seconds/);
  });

  it("never take a chosen sequence for a date", () => {
    const modified = reply({ "last-modified": date });
    assert.match(describePublication({ sequence: 7 }, modified), /2027-01-01T00:00:00Z/);
    assert.match(describePublication({ sequence: 7 }, reply({})), /does not tell its date/);
  });
});
