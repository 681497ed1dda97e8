import assert from "node:assert/strict";
import { decide } from "../../src/core/decide";
import { defineCatalog } from "../../src/core/definitions";
import { reduce } from "../../src/core/state/reduce";
import { initialState } from "../../src/core/state/state";

const KILL = "ide.global.enable";
const BLOCKS = "ide.features.blocked";
const catalog = defineCatalog({});
const context = { kind: "device", key: "device" };

const readings = (values, source = "ide") =>
  new Map(Object.entries(values).map(([key, value]) => [key, { value, source }]));

/** The editor's own values, heard at the time 1000, under what the sidecar last reported. */
function decideWith(own, layer, { isFailing = false } = {}) {
  const heard = { kind: "values", answer: readings(own), context };
  let { state } = reduce(initialState(catalog, context), heard, 1000);
  if (isFailing) ({ state } = reduce(state, { kind: "error", message: "No.", context }, 3000));
  const decision = decide({
    catalog,
    channel: "release",
    choices: { user: {}, accounts: {} },
    flagState: state,
    layer: { shared: { device: new Map() }, extra: { device: new Map() }, ...layer },
  });
  return { state: decision.state, flag: (key) => decision.flags.get(key)?.value };
}

describe("The sidecar's layer", () => {
  it("never decides the kill switch", () => {
    const device = readings({ [KILL]: false });
    const layer = { shared: { device, forUser: { user: device, device } }, answeredAt: 2000 };
    const { state, flag } = decideWith({ [KILL]: true }, layer, { isFailing: true });
    assert.deepEqual([state, flag(KILL)], ["enabled", true]);
  });

  it("hides nothing that the editor has heard since", () => {
    const device = readings({ [BLOCKS]: [], removed: 1 });
    const { flag } = decideWith({ [BLOCKS]: ["risky"] }, { shared: { device }, answeredAt: 2000 });
    assert.deepEqual([flag(BLOCKS), flag("removed")], [["risky"], undefined]);
  });

  it("keeps a user's own values, and adds a block that the editor has heard since", () => {
    const device = readings({ [BLOCKS]: [], greeting: "all", shared: "old" });
    const user = readings({ [BLOCKS]: ["other"], greeting: "yours", shared: "old" });
    const own = { [BLOCKS]: ["risky"], greeting: "everyone", shared: "new" };
    const { flag } = decideWith(own, { shared: { device, forUser: { user, device } } });
    assert.deepEqual([BLOCKS, "greeting", "shared"].map(flag), [
      ["other", "risky"],
      "yours",
      "new",
    ]);
  });

  it("supplies the second project's flags, behind the editor's own", () => {
    const extra = { device: readings({ both: "cloud", launch: true }, "ccloud") };
    const { flag } = decideWith({ both: "ide" }, { extra });
    assert.deepEqual([flag("both"), flag("launch")], ["ide", true]);
  });

  it("stands in for an editor whose requests fail, only with what it has heard later", () => {
    const greetingAt = (answeredAt) => {
      const layer = { shared: { device: readings({ greeting: "sidecar's" }) }, answeredAt };
      return decideWith({ greeting: "editor's" }, layer, { isFailing: true }).flag("greeting");
    };
    assert.deepEqual([500, 2000].map(greetingAt), ["editor's", "sidecar's"]);
  });
});
