import assert from "node:assert/strict";
import sinon from "sinon";
import { catalog } from "../../src/catalog";
import { followEvents } from "../../src/platform/event-stream";
import { Fault, statusFault } from "../../src/platform/fault";
import { Follower } from "../../src/sources/follower";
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
    const follower = new Follower("It", catalog, recordingLog());
    defer(() => follower.dispose());
    void follower.start({ poll }, {});
    return follower;
  }

  function watch(check) {
    const watching = new PartWatch(
      { periodMs: 15_000, hasCredentials: true, check },
      undefined,
      () => {},
    );
    defer(() => watching.dispose());
    return watching;
  }

  it("spreads polls within a tenth of the period", async () => {
    const poll = timed(() => {});
    startPolling(poll);
    await clock.tickAsync(100 * MINUTE);
    assert.ok(poll.gaps().every((gap) => gap >= 60_000 && gap <= 66_000));
    assert.ok(new Set(poll.gaps()).size > 50);
  });

  it("honours Retry-After in polls and in checks", async () => {
    const [poll, check] = [0, 1].map(() => timed(() => Promise.reject(statusFault(429, "600"))));
    startPolling(poll);
    watch(check);
    await clock.tickAsync(25 * MINUTE);
    for (const task of [poll, check]) assert.deepEqual(task.gaps(), [10 * MINUTE, 10 * MINUTE]);
  });

  it("tries a failed poll again after a second, and backs off up to the period", async () => {
    const poll = timed((count) => (count <= 9 ? Promise.reject(statusFault(503)) : undefined));
    startPolling(poll);
    await clock.tickAsync(6 * MINUTE);
    const expected = [1, 2, 4, 8, 16, 32, 60, 60, 60, 60];
    const shares = expected.map((seconds, at) => poll.gaps()[at] / seconds / 1000);
    assert.ok(
      shares.every((share) => share >= 0.9 && share <= 1.1),
      String(poll.gaps()),
    );
  });

  it("holds every poll to a Retry-After: a refresh, a sign-in and a resume too", async () => {
    const poll = timed((count) =>
      count === 1 ? Promise.reject(statusFault(429, "30")) : undefined,
    );
    const follower = startPolling(poll);
    for (let second = 0; second < 29; second++) {
      await clock.tickAsync(1000);
      follower.setPaused(second === 10);
      follower.setUser(second === 20 ? { kind: "multi" } : undefined);
      await follower.refresh();
    }
    await clock.tickAsync(2000);
    assert.deepEqual(poll.gaps(), [30_000]);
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
