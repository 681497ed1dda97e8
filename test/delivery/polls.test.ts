import assert from "node:assert/strict";
import { adopt } from "../support/adopter";
import { testClock } from "../support/clock";
import { releasedLibrary } from "../support/released-library";
import { everySource } from "../support/sources";

const KILL = "ide.global.enable";
const PERIOD = "ide.global.pollSeconds";
const MINUTE = 60_000;
const YEAR = 365 * 86_400_000;

for (const [name, start] of Object.entries(everySource)) {
  describe(`The polls of ${name}`, () => {
    let clock;
    beforeEach(() => void (clock = testClock({ isFrozen: true })));

    /** With no stream, only the period brings a poll. */
    async function withoutStream(values) {
      const source = await start(values);
      const { answer } = source;
      source.answer = (request, response) =>
        request.headers.accept === "text/event-stream"
          ? response.writeHead(404).end()
          : answer(request, response);
      return source;
    }

    it("are no more in an idle hour than those of 0.2.0", async () => {
      async function requestsOf(library) {
        const source = await start({ [KILL]: true });
        const { close } = adopt(source.options, { library });
        await clock.pass(60 * MINUTE - 1000);
        await close();
        return source.requests.length;
      }
      const released = await requestsOf(releasedLibrary());
      const current = await requestsOf();
      // Jitter can bring one more into the hour.
      assert.ok(current <= released + 1, `${current} requests, where there were ${released}`);
    });

    it("follow the publisher's period over the author's, until its flag is removed", async () => {
      const source = await withoutStream({ [KILL]: true, [PERIOD]: 600 });
      const { control } = adopt({ ...source.options, pollSeconds: 5 });
      await clock.pass(1000);
      const atStart = source.polls();
      await clock.pass(9 * MINUTE);
      assert.equal(source.polls(), atStart);

      await source.set({ [KILL]: true });
      await clock.poll(source);
      await source.set({ [KILL]: false });
      await clock.until(() => control.state === "disabled", 6000);
    });

    for (const [how, status, retryAfter, clockError] of [
      ["a 403 gives seconds", 403, () => "600", 0],
      ["a 503 gives seconds", 503, () => "600", 0],
      ["a 429 gives a date, to a clock a year ahead", 429, inTenMinutes, YEAR],
      ["a 503 gives a date, to a clock a year behind", 503, inTenMinutes, -YEAR],
    ]) {
      it(`wait ten minutes for Retry-After where ${how}`, async () => {
        const source = await withoutStream({ [KILL]: false });
        const { answer } = source;
        const hostTime = Date.now() - clockError;
        const date = new Date(hostTime).toUTCString();
        source.answer = (_, response) =>
          response.writeHead(status, { date, "retry-after": retryAfter(hostTime) }).end();
        const { control } = adopt(source.options);
        await clock.pass(10 * MINUTE - 1000);
        assert.equal(source.polls(), 1);
        source.answer = answer;
        await clock.until(() => control.state === "disabled", 5000);
      });
    }
  });
}

function inTenMinutes(now) {
  return new Date(now + 10 * MINUTE).toUTCString();
}
