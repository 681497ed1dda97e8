import { recallAndFix } from "./recall";

describe("A recalled version", () => {
  it("leads its user back to a good version by hand, and then on to the fix", () =>
    recallAndFix({ installsByVersion: false }));
});
