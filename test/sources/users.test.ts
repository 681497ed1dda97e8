import assert from "node:assert/strict";
import { adopt, via } from "../support/adopter";
import { testClock } from "../support/clock";
import { flagService, when } from "../support/flag-service";
import { contextIn } from "../support/scripted-services";
import { reply } from "../support/servers";

const isStaff = { contextKind: "user", attribute: "key", op: "in", values: ["staff"] };

describe("While a signed-in user's polls fail", () => {
  it("what they had in common with the device changes with it, and their own values hold", async () => {
    const service = await flagService(
      { "ide.feature.fresh": true, "ide.features.blocked": [] },
      { greeting: when(isStaff, "theirs", "first") },
    );
    const clock = testClock();
    const { control } = adopt(via(service));
    control.identify({ key: "staff" });
    await clock.until(() => control.flag("greeting") === "theirs");
    assert.deepEqual([control.isEnabled("risky"), control.isEnabled("fresh")], [true, true]);

    service.answer = (request, response) =>
      request.url.includes("/evalx/") && contextIn(request.url).user
        ? reply(response, 500, {})
        : service.forward(request, response);
    await service.set({ "ide.features.blocked": ["risky"], greeting: "second" });
    await clock.pass(70_000);
    assert.deepEqual(
      [control.flag("greeting"), control.isEnabled("risky"), control.isEnabled("fresh")],
      ["theirs", false, false],
    );
  });
});
