import assert from "node:assert/strict";
import { adopt } from "../support/adopter";
import { becomes } from "../support/wait";

const ENABLED = "info: This version is enabled. No flag says otherwise.";

describe("The library's own log", () => {
  it("does not hold the start up for a routine line, and writes it afterwards", async () => {
    const { control, log } = adopt({});
    await control.ready;
    assert.deepEqual(log, []);
    await becomes(() => log, [ENABLED]);
  });

  it("writes an error at once, after the lines that were waiting", async () => {
    const { control, log } = adopt({});
    await control.ready;
    control.whileEnabled(() => assert.fail("No port."));
    assert.equal(log[0], ENABLED);
    assert.match(log[1], /^error: .*No port/);
  });
});
