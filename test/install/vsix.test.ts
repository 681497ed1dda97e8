import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { posix } from "node:path";
import { unzipSync } from "fflate";
import { run } from "../../src/cli/demo/processes";
import { root } from "../support/cleanup";
import { packaged } from "../support/vscode-server";

async function unpack(stamp) {
  const files = Object.entries(unzipSync(readFileSync(await packaged(stamp))));
  return Object.fromEntries(files.map(([name, bytes]) => [name, Buffer.from(bytes).toString()]));
}

/** A file and the shared chunks that it needs. What `import()` loads is named after its module. */
function loadedWith(files, name) {
  const chunks = files[name].match(/\.\/[\w/]+-chunk-\w+\.js/g) ?? [];
  const paths = chunks.map((chunk) => posix.join(posix.dirname(name), chunk));
  return [name, ...paths.flatMap((path) => loadedWith(files, path))];
}

describe("The VSIX", () => {
  it("holds only what runs, and the licences of what is in it, in 600 KB", async () => {
    const files = await unpack();
    const code = Object.keys(files).filter((name) => /\.([cm]?[jt]s|map)$/.test(name));
    const programs = code.filter((name) => !/^extension\/dist\/lazy\/[\w.-]+\.js$/.test(name));
    assert.deepEqual(programs.sort(), [
      "extension/dist/extension.js",
      "extension/dist/kerberos-login.js",
      "extension/dist/sidecar.js",
    ]);
    const notices = files["extension/dist/THIRD-PARTY-NOTICES.txt"];
    for (const name of ["launchdarkly-js-client-sdk", "graphql", "node-forge", "valibot"])
      assert.ok(notices.includes(`\n${name} `), name);
    assert.equal(
      Object.values(files)
        .join()
        .match(/server-sdk|allFlagsState/g),
      null,
    );
    assert.ok(statSync(await packaged()).size <= 600_000);
  });

  it("starts both programs from a few files, with nothing of connections or the SDK", async () => {
    const files = await unpack();
    const later = /ValiError|bootstrap_servers|GraphQLError|fetchGoals|SCRAM-SHA|forge|snappy/;
    for (const program of ["extension", "sidecar"]) {
      const atStart = new Set(loadedWith(files, `extension/dist/${program}.js`));
      assert.ok(atStart.size >= 2 && atStart.size <= 5, [...atStart].join());
      for (const name of atStart) assert.equal(later.exec(files[name])?.[0], undefined, name);
    }
  });

  it("is a pre-release in the preview channel alone", async () => {
    const isPreRelease = async (stamp) =>
      /Code\.PreRelease" Value="true"/.test((await unpack(stamp))["extension.vsixmanifest"]);
    assert.deepEqual(
      [await isPreRelease(), await isPreRelease({ channel: "preview" })],
      [false, true],
    );
  });

  it("is not made with a secret key in it", async () => {
    const args = [
      "run",
      "-s",
      "package",
      "--",
      "--client-side-id",
      "sdk-00000000-0000-4000-8000-000000000000",
    ];
    await assert.rejects(
      run("npm", args, { cwd: root }),
      /--client-side-id is a secret LaunchDarkly key/,
    );
  });
});
