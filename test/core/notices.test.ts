import assert from "node:assert/strict";
import fc from "fast-check";
import { noticeIdentity, noticeText, readNotices, noticesToToast } from "../../src/core/notices";
import { plainText } from "../../src/core/text";
import { holds } from "../support/seeded";

function read(value) {
  const problems = [];
  return { notices: readNotices(value, (problem) => problems.push(problem)), problems };
}

describe("Notices", () => {
  for (const [entry, cause] of [
    ["text", /notice 2 is skipped: it must be an object/],
    [{}, /message is missing/],
    [{ message: " " }, /message is empty/],
    [{ message: "x".repeat(2001) }, /over 2,000 characters/],
    [{ message: "m", type: "shout" }, /type must be info, warning or deprecation/],
    [{ message: "m", url: "http://example.com" }, /url must be an https URL/],
    [{ message: "m", url: "command:workbench.action.quit" }, /url must be an https URL/],
  ]) {
    it(`skips ${JSON.stringify(entry).slice(0, 50)}, and keeps the others`, () => {
      const { notices, problems } = read([{ message: "a" }, entry, { message: "b" }]);
      assert.deepEqual(notices, [{ message: "a" }, { message: "b" }]);
      assert.equal(problems.length, 1);
      assert.match(problems[0], cause);
    });
  }

  for (const [field, good, bad] of [
    ["fixedIn", "1.4.1-rc.1", [1.4, "1.4", "latest", "1.4.1 ", null, ["1.4.1"]]],
    ["goBackTo", "1.3.9", ["other.extension@1.0.0", "[x](command:y)", ""]],
    ["disables", true, ["true", 1]],
    ["afterGoingBack", false, ["no", {}]],
  ]) {
    it(`keeps a good ${field}, and keeps the notice without a bad one`, () => {
      const notice = { message: "m", [field]: good };
      assert.deepEqual(read([notice]), { notices: [notice], problems: [] });
      for (const value of bad) {
        const { notices, problems } = read([{ message: "m", [field]: value }]);
        assert.deepEqual(notices, [{ message: "m" }]);
        assert.match(problems.join(), new RegExp(`^notice 1 loses a field: ${field} must be`));
      }
    });
  }

  it("uses the first 50, and says so", () => {
    const { notices, problems } = read(Array(51).fill({ message: "m" }));
    assert.deepEqual([notices.length, problems], [50, ["only the first 50 notices are used"]]);
  });

  it("does not count the notices of fixes among the 50", () => {
    const fixes = Array(60).fill({ message: "m", fixedIn: "2.0.0", afterGoingBack: true });
    const list = [...fixes, { message: "last" }];
    assert.deepEqual(read(list), { notices: list, problems: [] });
  });

  it("accounts for every entry of any list", () => {
    const entry = fc.oneof(
      fc.jsonValue(),
      fc.record({ message: fc.jsonValue(), url: fc.webUrl() }),
    );
    holds(
      fc.property(fc.array(entry), (list) => {
        const { notices, problems } = read(list);
        return notices.length + problems.length === list.length && notices.every(noticeText);
      }),
    );
  });

  it("toasts three at most, a deprecation first", () => {
    const types = ["info", undefined, "info", "deprecation", "warning"];
    const chosen = noticesToToast(types.map((type) => ({ message: "m", type })));
    assert.deepEqual(
      chosen.map(({ type }) => type),
      ["deprecation", undefined, "warning"],
    );
  });

  it("knows a notice by its id, else by its text, and a deprecation by the version too", () => {
    const same = (a, b, version = "1.0.0") =>
      noticeIdentity(a, "1.0.0") === noticeIdentity(b, version);
    const deprecation = { id: "x", message: "a", type: "deprecation" };
    assert.equal(same({ id: "x", message: "a" }, { id: "x", message: "b" }, "2.0.0"), true);
    assert.equal(same({ message: "a" }, { message: "a" }, "2.0.0"), true);
    assert.equal(same({ message: "a" }, { message: "a", suggestion: "b" }), false);
    assert.equal(same(deprecation, deprecation), true);
    assert.equal(same(deprecation, deprecation, "2.0.0"), false);
  });

  it("joins the message and the suggestion as two sentences", () => {
    assert.equal(noticeText({ message: "Old", suggestion: "Update." }), "Old. Update.");
    assert.equal(noticeText({ message: "Cafe\u0301", suggestion: "Go." }), "Cafe\u0301. Go.");
    assert.equal(noticeText({ message: "Old!", suggestion: "Update." }), "Old! Update.");
  });

  it("makes any text inert, and leaves it looking the same", () => {
    const text = fc.string({ unit: fc.constantFrom("[", "]", "(", ")", "$", "\\", "command:x") });
    holds(
      fc.property(text, (given) => {
        assert.doesNotMatch(plainText(given), /\]\(|\$\(/);
        assert.equal(plainText(given).replaceAll("\u200B", ""), given);
      }),
    );
  });
});
