import assert from "node:assert/strict";
import sinon from "sinon";
import { statusFault } from "../../src/platform/fault";
import { PartWatch } from "../../src/sidecar/connections/part-watch";
import { adopt, via } from "../support/adopter";
import { defer } from "../support/cleanup";
import { testClock } from "../support/clock";
import { httpServer, reply } from "../support/servers";

let clock;
const MINUTE = 60_000;

/** A function that notes when it is called, and does what `outcome` says. */
function timed(outcome) {
  const times = [];
  async function task(...args) {
    times.push(Date.now());
    return outcome(times.length, ...args);
  }
  return Object.assign(task, {
    times,
    gaps: () => times.slice(1).map((time, at) => time - times[at]),
  });
}

describe("Polling", () => {
  /** Starts a window whose polls get the reply that `outcome` gives, and whose stream gets 503. */
  async function startPolling(outcome) {
    const poll = timed((count, response) => reply(response, ...(outcome(count) ?? [200, {}])));
    const dial = timed((_, response) => reply(response, 503, {}));
    const service = await httpServer(({ url }, response) =>
      url.includes("/evalx/") ? poll(response) : dial(response),
    );
    clock = testClock({ isFrozen: true });
    return { ...adopt(via(service)), poll, dial };
  }

  it("spreads polls within a tenth of the period", async () => {
    const { poll } = await startPolling(() => {});
    await clock.pass(100 * MINUTE);
    assert.ok(poll.gaps().every((gap) => gap >= 60_000 && gap <= 66_000));
    assert.ok(new Set(poll.gaps()).size > 50);
  });

  it("honours Retry-After", async () => {
    const { poll } = await startPolling(() => [429, {}, { "retry-after": "600" }]);
    await clock.pass(25 * MINUTE);
    assert.deepEqual(poll.gaps(), [10 * MINUTE, 10 * MINUTE]);
  });

  it("tries a failed poll again after a second, and backs off up to the period", async () => {
    const { poll } = await startPolling((count) => (count <= 9 ? [503, {}] : undefined));
    await clock.pass(6 * MINUTE);
    const expected = [1, 2, 4, 8, 16, 32, 60, 60, 60, 60];
    const shares = expected.map((seconds, at) => poll.gaps()[at] / seconds / 1000);
    assert.ok(
      shares.every((share) => share >= 0.89 && share <= 1.1),
      String(poll.gaps()),
    );
  });

  it("holds every poll to a Retry-After: a sign-in and a resume too", async () => {
    const { poll, control, configure } = await startPolling((count) =>
      count === 1 ? [429, {}, { "retry-after": "30" }] : undefined,
    );
    for (let second = 0; second < 29; second++) {
      await clock.pass(1000);
      configure({ "hello.remoteFlags": second !== 10 });
      control.identify(second === 20 ? { key: "someone" } : undefined);
    }
    await clock.pass(2000);
    assert.deepEqual(poll.gaps(), [30_000]);
  });

  it("backs a dropped stream off, up to a limit, and leaves no timer behind", async () => {
    const { dial, close } = await startPolling(() => {});
    await clock.pass(3 * MINUTE);
    const doublings = dial.gaps().map((gap) => Math.abs(Math.round(Math.log2(gap / 1000))));
    assert.deepEqual(doublings.slice(0, 8), [0, 1, 2, 3, 4, 5, 5, 5]);
    await close();
    await clock.pass(1000);
    assert.equal(clock.countTimers(), 0);
  });
});

describe("Checking a connection", () => {
  beforeEach(() => void (clock = sinon.useFakeTimers()));

  function watch(check) {
    const watching = new PartWatch(
      { periodMs: 15_000, login: "account", check },
      undefined,
      () => {},
    );
    defer(() => watching.dispose());
    return watching;
  }

  it("honours Retry-After", async () => {
    const check = timed(() => Promise.reject(statusFault(429, 600_000)));
    watch(check);
    await clock.tickAsync(25 * MINUTE);
    assert.deepEqual(check.gaps(), [10 * MINUTE, 10 * MINUTE]);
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
