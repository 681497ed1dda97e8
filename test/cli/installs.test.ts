import assert from "node:assert/strict";
import { join } from "node:path";
import { adopt, via } from "../support/adopter";
import { serve } from "../support/command";
import { releasedLibrary } from "../support/released-library";
import { becomes } from "../support/wait";
import { extension } from "./plain-file";
import { project } from "./project";

const FLAGS = `disable:
  - versions: 1.4.0 - 1.4.2
    message: It can lose your work.
    goBackTo: 1.3.9
    fixedIn: 1.4.3
deprecate:
  - { versions: <1.1, message: It has ended., disableOn: 2020-01-01 }
  - { versions: <1.5, message: It is old. }
notices:
  - { message: It is over., until: 2020-01-01 }
features:
  fresh: [{ versions: 1.3, is: 100% }, { versions: 1.5, is: 0% }]
  risky: [{ versions: 1.3.9, is: on }, { versions: 1.3, is: blocked }]
`;

async function stateOf(options, version, library) {
  const { control } = adopt({ waitMs: 60_000, ...options }, { library, manifest: { version } });
  await control.ready;
  const [notice] = control.flag("ide.global.notices");
  const state = notice?.type === "deprecation" ? `${control.state}, deprecated` : control.state;
  return [state, notice?.message, control.isEnabled("fresh"), control.isEnabled("risky")];
}

const EXPECTED = {
  "1.0.0": ["disabled", "It has ended.", false, false],
  "1.3.8": ["enabled, deprecated", "It is old.", true, false],
  "1.3.9": ["enabled, deprecated", "It is old.", true, true],
  "1.4.1-rc.1": ["disabled", "It can lose your work.", false, false],
  "1.5.0": ["enabled", undefined, false, true],
};

async function obeys(options, library?) {
  for (const [version, expected] of Object.entries(EXPECTED)) {
    assert.deepEqual(
      [version, ...(await stateOf(options, version, library))],
      [version, ...expected],
    );
  }
}

describe("The plain sections, in an install,", () => {
  it("are obeyed as publish writes them, by the library of 0.2.0 and by today's", async () => {
    const { run, upload, rulesUrl, publicKey } = await extension(FLAGS);
    await run("publish");
    upload();
    await obeys({ rulesUrl, publicKey }, releasedLibrary());
    await obeys({ rulesUrl, publicKey });
  });

  it("are obeyed from serve as a rules file, as LaunchDarkly and as OFREP", async () => {
    const { url } = await serve(join(project({ "flags.yaml": FLAGS }).cwd, "flags.yaml"));
    for (const options of [{ rulesUrl: `${url}/rules.json` }, via({ url }), { ofrepUrl: url }]) {
      await obeys(options);
    }
  });

  it("disable it, hold through a typo, and revive it when the entry is removed", async () => {
    const { cwd, write } = project({ "flags.yaml": "disable:\n  - versions: 1.4.0\n" });
    const { url, output } = await serve(join(cwd, "flags.yaml"));
    const { control } = adopt(via({ url }), { manifest: { version: "1.4.0" } });
    await becomes(() => control.state, "disabled");
    write("flags.yaml", "disable:\n  - versoins: 1.4.0\n");
    await becomes(() => output.stderr, /flags.yaml:2: .*Write versions\.\nThe last good/);
    assert.equal((await stateOf(via({ url }), "1.4.0"))[0], "disabled");
    write("flags.yaml", "disable:\n");
    await becomes(() => control.state, "enabled");
  });
});
