import assert from "node:assert/strict";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { savedConnections } from "../../src/app/connections/saved";
import { nodeFolder } from "../../src/platform/node/folder";
import { Storage } from "../../src/platform/storage";
import { defer, scratchFolder } from "../support/cleanup";
import { recordingLog } from "../support/log";
import { becomes } from "../support/wait";

const numbers = {
  name: "numbers",
  read: (data) => (typeof data?.n === "number" ? data : undefined),
};

async function open(folder, kind = numbers) {
  const log = recordingLog();
  const { problems } = log;
  const records = new Storage({ folder: () => nodeFolder(folder) }, log).open(kind);
  defer(() => records.dispose());
  await records.loaded;
  return Object.assign(records, { problems });
}

describe("Stored records", () => {
  it("loses nothing that two windows write at once, and each sees the other's", async () => {
    const folder = scratchFolder();
    const windows = [await open(folder), await open(folder)];
    await Promise.all(Array.from({ length: 40 }, (_, n) => windows[n % 2].put(`r${n}`, { n })));
    await windows[0].delete("r1");
    await becomes(() => windows.map(({ entries }) => entries.size), [39, 39]);
    assert.deepEqual(
      windows.flatMap(({ problems }) => problems),
      [],
    );
    assert.equal(readdirSync(folder).length, 39);
  });

  it("lets one of many windows claim a record", async () => {
    const folder = scratchFolder();
    const windows = await Promise.all(Array.from({ length: 8 }, () => open(folder)));
    const won = await Promise.all(windows.map((records, n) => records.claim("it", { n })));
    assert.equal(won.filter(Boolean).length, 1);
    for (const { entries } of windows)
      assert.deepEqual(entries.get("it"), { n: won.indexOf(true) });
    assert.deepEqual(readdirSync(folder), ["it.json"]);
  });

  for (const text of [
    "",
    '{"format": 1, "da',
    "null",
    '{"format": 1, "data": {"n": "x"}}',
    " ".repeat(2 ** 20 + 1),
  ]) {
    it(`sets the corrupt ${JSON.stringify(text.slice(0, 40))} aside, reports it, and reads the rest`, async () => {
      const folder = scratchFolder();
      writeFileSync(join(folder, "bad.json"), text);
      writeFileSync(join(folder, "good.json"), '{"format": 1, "data": {"n": 1}}');
      const { entries, problems } = await open(folder);
      const [aside] = readdirSync(folder);
      assert.deepEqual([...entries], [["good", { n: 1 }]]);
      assert.deepEqual(problems, [
        `A stored record was corrupt. It is now ${join(folder, aside)}.`,
      ]);
      assert.equal(readFileSync(join(folder, aside), "utf8"), text);
    });
  }

  it("leaves a newer version's record intact", async () => {
    const folder = scratchFolder();
    const text = '{"format": 2, "shape": "unknown"}';
    writeFileSync(join(folder, "new.json"), text);
    const records = await open(folder);
    await assert.rejects(records.put("new", { n: 1 }), /from a newer version/);
    await assert.rejects(records.delete("new"), /from a newer version/);
    assert.equal(readFileSync(join(folder, "new.json"), "utf8"), text);
  });

  it("keeps a connection whose type a newer version added", async () => {
    const folder = scratchFolder();
    const data = { spec: { name: "n", type: "FLINK" }, revision: "r" };
    writeFileSync(join(folder, "c.json"), JSON.stringify({ format: 1, data }));
    assert.deepEqual((await open(folder, savedConnections)).entries.get("c"), data);
  });

  it("goes on following other windows after its folder is deleted", async () => {
    const folder = join(scratchFolder(), "records");
    const records = await open(folder);
    await records.put("old", { n: 1 });
    rmSync(folder, { recursive: true });
    await becomes(() => records.entries.size, 0);
    await (await open(folder)).put("new", { n: 2 });
    await becomes(() => [...records.entries.keys()], ["new"]);
  });

  it("loads, and says why, when its folder cannot be made", async () => {
    const file = join(scratchFolder(), "file");
    writeFileSync(file, "");
    const records = await open(join(file, "records"));
    await records.keep("a", { n: 1 });
    assert.match(
      records.problems.join("\n"),
      /^.*cannot be used: a file is in the way of that folder.*$/,
    );
    await assert.rejects(records.put("a", { n: 1 }));
  });
});
