import assert from "node:assert/strict";
import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../test/support/cleanup";
import { serve, signalbox } from "../test/support/command";
import { staticHost } from "../test/support/static-host";
import { bundledAdopter, freshHosts } from "./hosts";
import { median, ratioRow, ROUNDS, takeTurns } from "./measure";

const adopter = (name) => bundledAdopter(name, join(__dirname, "adopters", `${name}.mjs`));

export async function size() {
  const kilobytesOf = async (name) =>
    statSync(join(await adopter(name), "dist", "extension.js")).size / 1000;
  const ours = await kilobytesOf("signalbox-rules");
  const theirs = await kilobytesOf("growthbook");
  const row = ratioRow("`signalbox/rules`, minified", [ours, theirs], "KB", "GrowthBook");
  return [{ ...row, goal: "60 KB; 90 KB at most", met: ours <= 60 }];
}

/** Serves one flag as a rules file, as GrowthBook's file, and by LaunchDarkly's protocol. */
async function serveGreeting() {
  const cwd = scratchFolder();
  const flagFile = join(cwd, "flags.json");
  const flagValues = { "ide.global.enable": true, greeting: "hi" };
  writeFileSync(flagFile, JSON.stringify({ flagValues }));

  const host = await staticHost();
  const out = join(host.folder, "rules.json");
  const published = await signalbox(["publish", flagFile, "--out", out], { cwd });
  assert.equal(published.code, 0, published.stderr);

  const features = { enable: { defaultValue: true }, greeting: { defaultValue: "hi" } };
  const featuresFolder = join(host.folder, "api", "features");
  mkdirSync(featuresFolder, { recursive: true });
  writeFileSync(join(featuresFolder, "bench"), JSON.stringify({ features }));

  const { url } = await serve(flagFile);
  return { rulesUrl: `${host.url}/rules.json`, fileHost: host.url, baseUrl: url };
}

/** Runs in the host. Both times count from before the bundle is loaded. */
async function timeStart({ subject, require }, addresses) {
  // In a real window, other extensions have made the first use of both HTTP clients.
  await (await fetch(addresses.fileHost)).arrayBuffer();
  await new Promise((resolve) => {
    require("node:http").get(addresses.fileHost, (reply) => reply.resume().on("end", resolve));
  });

  const began = performance.now();
  const answer = subject.load().start(subject.context, addresses);
  const blocked = performance.now() - began;
  const value = await answer;
  return { value, blocked, answered: performance.now() - began };
}

export async function start() {
  const names = ["signalbox-rules", "growthbook", "signalbox-launchdarkly", "launchdarkly"];
  const addresses = await serveGreeting();
  const inFreshHost = await freshHosts(await Promise.all(names.map(adopter)));
  const sides = names.map((name) => async () => {
    const sample = await inFreshHost(name, timeStart, addresses);
    assert.equal(sample.value, "hi", name);
    return sample;
  });
  // An install's very first start creates its records, which no later one does.
  await takeTurns(1, ...sides);
  const [rules, growthBook, vendor, sdk] = await takeTurns(ROUNDS, ...sides);

  const medians = (field, ...compared) =>
    compared.map((samples) => median(samples.map((sample) => sample[field])));
  const blocked = medians("blocked", rules, growthBook);
  const answered = medians("answered", rules, growthBook);
  const answeredByVendor = medians("answered", vendor, sdk);
  return [
    ratioRow("Its start blocks the host", blocked, "ms", "GrowthBook", { atMost: 1, limit: 2 }),
    ratioRow("Its first answer", answered, "ms", "GrowthBook", { atMost: 1.2, limit: 2 }),
    ratioRow("First answer from LaunchDarkly", answeredByVendor, "ms", "Node SDK", { atMost: 1.1 }),
  ];
}
