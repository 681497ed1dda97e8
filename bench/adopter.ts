import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { sandboxedSdk } from "../scripts/esbuild-plugins.mjs";
import { flagService } from "../test/support/flag-service";
import { freshHosts, onRequest } from "./hosts";
import { figure, median, ratioRow, ROUNDS } from "./measure";

/** Bundled and minified, as an extension is. */
function adopting(name, script = `adopters/${name}.mjs`) {
  const entryPoints = { extension: join(__dirname, script) };
  const options = { bundle: true, minify: true, platform: "node", external: ["vscode"] };
  return onRequest(name, (outdir) =>
    build({ ...options, entryPoints, outdir, plugins: [sandboxedSdk] }),
  );
}

/** Runs in the host. */
async function start({ subject }, url, waitMs, watchMs) {
  const [cpuBefore, began] = [process.cpuUsage(), performance.now()];
  const extension = subject.load();
  const loaded = performance.now();
  const answer = extension.start(subject.context, url, waitMs ?? undefined);
  const called = performance.now();
  const value = await answer;
  const answered = performance.now();
  await new Promise((resolve) => setTimeout(resolve, began + watchMs - answered));
  const { user, system } = process.cpuUsage(cpuBefore);
  const times = { load: loaded - began, call: called - began, answer: answered - called };
  return { value, ...times, cpu: (user + system) / 1000 };
}

export async function adopter() {
  const folders = [
    await adopting("ours"),
    await adopting("theirs"),
    await adopting("floor", "floors/adopter.cjs"),
  ];
  const flags = await flagService({ "ide.global.enable": true, greeting: "hi" });
  const inFreshHost = await freshHosts(folders);
  async function sample(name, answer, waitMs, watchMs) {
    flags.answer = answer;
    const result = await inFreshHost(name, start, flags.url, waitMs, watchMs);
    assert.equal(result.value, "hi");
    return result;
  }
  const sides = {
    ours: () => sample("ours", flags.forward, null, 5000),
    theirs: () => sample("theirs", flags.forward, null, 5000),
    floor: () => sample("floor", flags.forward, null, 5000),
    remembered: () => sample("ours", () => {}, 0, 0),
  };
  // An install's very first start draws its bucket, and has nothing to remember.
  await sides.ours();
  const samples = { ours: [], theirs: [], floor: [], remembered: [] };
  for (let round = 0; round < ROUNDS; round++) {
    const names = Object.keys(sides);
    for (const name of round % 2 ? names.reverse() : names) samples[name].push(await sides[name]());
  }

  const of = (name, field) => median(samples[name].map((each) => each[field]));
  function rows(what, side, field, atMost) {
    const against = (name) => [of(name, field), of("theirs", field)];
    const row = ratioRow(what, against(side), "ms", "LaunchDarkly's Node client", { atMost });
    const floor = ratioRow("The floor for that", against("floor"), "ms", "the same", { atMost });
    return row.met || side !== "ours" ? [row] : [row, floor];
  }
  const kilobytes = statSync(join(folders[0], "dist", "extension.js")).size / 1000;
  return [
    ...rows("An adopter: loading the library and calling `releaseControl`", "ours", "call", 0.5),
    ratioRow(
      "Of that, loading alone",
      [of("ours", "load"), of("theirs", "call")],
      "ms",
      "the same",
    ),
    ...rows("From then until the first answer is readable", "ours", "answer", 1),
    ...rows(
      "With `waitMs: 0` and the service hanging, until `whileEnabled` runs",
      "remembered",
      "answer",
      0.5,
    ),
    ...rows("The host's CPU time in the first five seconds", "ours", "cpu", 1),
    {
      what: "The library in a minified bundle",
      ours: figure(kilobytes, "KB"),
      reach: "120 KB or less",
      met: kilobytes <= 120,
    },
  ];
}
