import assert from "node:assert/strict";
import { rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { scratchFolder } from "../test/support/cleanup";
import { signalbox } from "../test/support/command";
import { ratioRow, ROUNDS, sideBySide, timed } from "./measure";

const DAY_MS = 86_400_000;
const GOAL = { atMost: 12 };

/** A fifth each of kills, sunsets, dated notices, percentages, and features with a block. */
function flagFile(entries) {
  const fifth = (entry) => Array.from({ length: entries / 5 }, (_, n) => entry(n + 1));
  const day = (n) => new Date(Date.now() + n * DAY_MS).toISOString().slice(0, 10);
  return stringify({
    disable: fifth((n) => ({
      versions: `2.${n}.0`,
      when: n % 2 ? { os: "Windows" } : undefined,
      message: `Version 2.${n}.0 can lose your work.`,
      fixedIn: `2.${n}.1`,
    })),
    deprecate: fifth((n) => ({
      versions: `<1.${n}`,
      message: `Versions before 1.${n} will stop working.`,
      disableOn: day(n),
    })),
    notices: fifth((n) => ({ message: `Outage ${n}.`, from: day(n), until: day(n + 1) })),
    features: Object.fromEntries([
      ...fifth((n) => [`new${n}`, { from: day(n), is: `${n % 100}.5%` }]),
      ...fifth((n) => [`old${n}`, [{ versions: `2.${n}`, is: "blocked" }, "25%"]]),
    ]),
  });
}

function publisher(entries) {
  const cwd = scratchFolder();
  const out = join(cwd, "rules.json");
  writeFileSync(join(cwd, "flags.yaml"), flagFile(entries));
  async function publishOnce() {
    const { code, stderr } = await signalbox(["publish", "--out", out], { cwd });
    assert.equal(code, 0, stderr);
  }
  return {
    /** A first publication, in which every entry is a change to report. */
    time() {
      rmSync(out, { force: true });
      return timed(publishOnce);
    },
    kilobytes: () => statSync(out).size / 1000,
  };
}

export async function publish() {
  const large = publisher(500);
  const small = publisher(50);
  const times = await sideBySide(ROUNDS, large.time, small.time);
  const sizes = [large.kilobytes(), small.kilobytes()];
  return [
    ratioRow("`publish` of 500 entries", times, "ms", "50 entries", GOAL),
    ratioRow("Their rules file", sizes, "KB", "50 entries", GOAL),
  ];
}
