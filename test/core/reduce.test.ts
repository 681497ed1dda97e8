import assert from "node:assert/strict";
import { defineCatalog } from "../../src/core/definitions";
import { userCache } from "../../src/core/state/answer";
import { reduce } from "../../src/core/state/reduce";
import { initialState } from "../../src/core/state/state";

const KILL = "ide.global.enable";
const BLOCKS = "ide.features.blocked";
const device = { kind: "device", key: "device" };
const someone = { kind: "multi", device, user: { key: "someone" } };

function served(context, version, values) {
  const answer = new Map(Object.entries(values).map(([key, value]) => [key, { value, version }]));
  return { kind: "values", answer, context };
}

/** Gives the last transition. The events are an hour apart, so that none is stale. */
function play(...events) {
  let transition = { state: initialState(defineCatalog({}), device) };
  for (const [hour, event] of events.entries()) {
    transition = reduce(transition.state, event, hour * 3_600_000);
  }
  return transition;
}

describe("The reducer", () => {
  it("replaces a user's united list when the user is served the device's", () => {
    const { state } = play(
      { kind: "user", context: someone },
      served(device, 1, { [BLOCKS]: [] }),
      served(someone, 1, { [BLOCKS]: ["other"] }),
      served(device, 2, { [BLOCKS]: ["risky"] }),
      served(someone, 2, { [BLOCKS]: ["risky"] }),
    );
    assert.deepEqual(userCache(state).get(BLOCKS).value, ["risky"]);
  });

  for (const [value, isKept] of [
    [null, true],
    ["true", true],
    [true, false],
  ]) {
    it(`${isKept ? "keeps" : "removes"} another window's kill when it is served ${JSON.stringify(value)}`, () => {
      const { effects } = play(
        { kind: "stored", stored: {} },
        served(device, 1, { [KILL]: true }),
        { kind: "stored", stored: { kill: { notices: [], version: 2 } } },
        served(device, 3, { [KILL]: value, greeting: "new" }),
      );
      const { stored } = effects.find(({ kind }) => kind === "store");
      assert.equal(stored.kill !== undefined, isKept);
    });
  }
});
