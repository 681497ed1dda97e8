import assert from "node:assert/strict";
import { join, resolve } from "node:path";
import { keySources, readBlock } from "../../src/cli/project/block";
import { keygen } from "../../src/cli/publish/keys";
import { project } from "./project";

const rulesUrl = "https://example.com/rules.json";
const withBlock = (signalbox) => project({ "package.json": { name: "hello", signalbox } });

describe("the signalbox block, as the command reads it", () => {
  afterEach(() => delete process.env.SIGNALBOX_PRIVATE_KEY);

  it("has defaults, and its paths start from the manifest's folder", async () => {
    const { cwd, write } = withBlock({ rulesUrl, waitMs: 0, out: "docs/rules.json" });
    write("src/extension.ts", "");
    const block = await readBlock(join(cwd, "src"));
    assert.deepEqual(block.rulesUrls, [rulesUrl]);
    assert.deepEqual(block.publicKeys, []);
    assert.equal(block.prefix, "hello");
    assert.equal(resolve(block.flags), join(cwd, "flags.yaml"));
    assert.equal(resolve(block.out), join(cwd, "docs/rules.json"));
  });

  it("is absent from a manifest that has none, even a broken one", async () => {
    assert.equal(await readBlock(withBlock(undefined).cwd), undefined);
    assert.equal(await readBlock(project({ "package.json": "{" }).cwd), undefined);
  });

  it("names the field that is wrong, and never quotes a private key", async () => {
    const mistakes = [
      [rulesUrl, /"signalbox" must be an object/],
      [{ rulesURL: rulesUrl }, /rulesURL is not an option. Did you mean rulesUrl\?/],
      [{ rulesUrl: [rulesUrl, "http://example.com"] }, /rulesUrl\[1\] must be https/],
      [{ rulesUrl: [] }, /rulesUrl is an empty list/],
      [{ publicKey: "abc" }, /publicKey must be the line/],
      [{ publicKey: "-----BEGIN PRIVATE KEY-----secret" }, /holds a private key(?!.*secret)/],
      [{ flags: 1 }, /flags must be a string/],
    ];
    for (const [block, message] of mistakes) {
      await assert.rejects(readBlock(withBlock(block).cwd), message);
    }
    const broken = project({ "package.json": '{ "signalbox": {,' });
    await assert.rejects(readBlock(broken.cwd), /is not valid JSON/);
  });

  it("takes --key, then the variable, then private.pem, the last two only with a publicKey", async () => {
    const { cwd, write } = withBlock({ rulesUrl });
    const publicKey = await keygen(join(cwd, "private.pem"));
    const unsigned = await readBlock(cwd);
    write("package.json", { signalbox: { rulesUrl, publicKey: [publicKey] } });
    const signed = await readBlock(cwd);

    assert.deepEqual(keySources(undefined, signed), [signed.privateKey]);
    process.env.SIGNALBOX_PRIVATE_KEY = "a key";
    assert.deepEqual(keySources(undefined, signed), ["env:SIGNALBOX_PRIVATE_KEY"]);
    assert.deepEqual(keySources(["other.pem"], signed), ["other.pem"]);
    assert.deepEqual(keySources(undefined, unsigned), []);
  });
});
