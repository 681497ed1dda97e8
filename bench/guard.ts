import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { publisher } from "../test/support/static-host";
import { bundledAdopter, freshHosts } from "./hosts";
import { figure, ROUNDS, sideBySide } from "./measure";

/** Each sample needs a new host, which takes seconds. */
const MAX_ROUNDS = 5;

/** Runs in the host. The time counts from before the bundle is loaded. */
async function timeActivation({ subject }) {
  const began = performance.now();
  const entry = subject.load();
  const result = await entry.activate(subject.context);
  const ms = performance.now() - began;
  // VS Code would call this at the reload. Without it, the next start would look like a crash's.
  await entry.deactivate?.();
  return { result, ms };
}

function costRow(what, guarded, unguarded, unit) {
  return {
    what,
    ours: figure(guarded, unit),
    against: `unguarded: ${figure(unguarded, unit)}`,
    result: `+${figure(guarded - unguarded, unit)}`,
  };
}

export async function guard() {
  const host = await publisher();
  await host.publish({ "ide.global.enable": true });
  // With a longer period, the stored copy would be fresh, and a start would have nothing to wait for.
  const signalbox = { rulesUrl: host.rulesUrl, publicKey: host.publicKey, pollSeconds: 1 };
  const names = ["guarded", "unguarded"];
  const folders = await Promise.all(
    names.map((name) =>
      bundledAdopter(name, join(__dirname, "adopters", `${name}.mjs`), { signalbox }),
    ),
  );
  const inFreshHost = await freshHosts(folders);
  const sides = names.map((name) => async () => {
    const { result, ms } = await inFreshHost(name, timeActivation);
    assert.equal(result, "activated", name);
    return ms;
  });

  // The first run stores the answer. After it the host never replies, so a wait for it would show.
  await sides[0]();
  host.answer = () => {};
  const [guarded, unguarded] = await sideBySide(Math.min(ROUNDS, MAX_ROUNDS), ...sides);
  const sizes = folders.map((folder) => statSync(join(folder, "dist", "extension.js")).size / 1000);
  return [
    costRow("Activation under `guard`, remembered answer", guarded, unguarded, "ms"),
    costRow("Bundle under `guard`, minified", sizes[0], sizes[1], "KB"),
  ];
}
