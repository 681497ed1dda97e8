import assert from "node:assert/strict";
import sinon from "sinon";
import { followEvents } from "../../src/platform/event-stream";
import { Fault, statusFault } from "../../src/platform/fault";
import { FlagPoller, pollTiming } from "../../src/sources/follower";
import { PartWatch } from "../../src/sidecar/connections/part-watch";
import { defer } from "../support/cleanup";
import { recordingLog } from "../support/log";

let clock;
const MINUTE = 60_000;

/** A function that notes when it is called, and does what `outcome` says. */
function timed(outcome) {
  const times = [];
  const task = async () => (times.push(Date.now()), outcome(times.length));
  return Object.assign(task, {
    times,
    gaps: () => times.slice(1).map((time, at) => time - times[at]),
  });
}

describe("Timing", () => {
  beforeEach(() => void (clock = sinon.useFakeTimers()));

  function startPolling(poll) {
    const poller = new FlagPoller({
      ...pollTiming,
      name: "It",
      log: recordingLog(),
      poll,
      onDidPoll() {},
    });
    defer(() => poller.dispose());
    void poller.refresh();
  }

  function watch(check) {
    const watching = new PartWatch({ periodMs: 15_000, check }, undefined, () => {});
    defer(() => watching.dispose());
    return watching;
  }

  it("spreads polls within a tenth of the period", async () => {
    const poll = timed(() => {});
    startPolling(poll);
    await clock.tickAsync(100 * MINUTE);
    assert.ok(poll.gaps().every((gap) => gap >= 54_000 && gap <= 66_000));
    assert.ok(new Set(poll.gaps()).size > 50);
  });

  it("honours Retry-After in polls and in checks", async () => {
    const [poll, check] = [0, 1].map(() => timed(() => Promise.reject(statusFault(429, "600"))));
    startPolling(poll);
    watch(check);
    await clock.tickAsync(25 * MINUTE);
    for (const task of [poll, check]) assert.deepEqual(task.gaps(), [10 * MINUTE, 10 * MINUTE]);
  });

  it("backs a dropped stream off, up to a limit", async () => {
    const dial = timed(() => Promise.reject(new Fault("No.", "transient")));
    const stop = new AbortController();
    const request = { url: "http://127.0.0.1", signal: stop.signal };
    const following = followEvents(dial, {
      request,
      silenceMs: MINUTE,
      firstRetryMs: 1000,
      longestRetryMs: 8000,
      onFault() {},
    });
    await clock.tickAsync(MINUTE);
    stop.abort();
    await following;
    assert.deepEqual(
      dial
        .gaps()
        .slice(0, 6)
        .map((gap) => Math.round(Math.log2(gap / 1000)) || 0),
      [0, 1, 2, 3, 3, 3],
    );
    assert.equal(clock.countTimers(), 0);
  });

  it("tries refused credentials again only after 15 minutes, a pause and resume notwithstanding", async () => {
    const check = timed(() => Promise.reject(statusFault(401)));
    const watching = watch(check);
    await clock.tickAsync(MINUTE);
    watching.setPaused("Paused.");
    watching.setPaused(undefined);
    await clock.tickAsync(15 * MINUTE);
    assert.deepEqual(check.gaps(), [15 * MINUTE]);
  });

  it("ends a check that hangs within 15 s", async () => {
    const watching = watch(() => new Promise(() => {}));
    await clock.tickAsync(15_000);
    assert.deepEqual(watching.status, {
      state: "FAILED",
      errors: { sign_in: { message: "Timed out waiting for an answer.", is_transient: true } },
    });
  });
});
