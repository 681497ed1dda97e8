import assert from "node:assert/strict";
import { importProperties } from "../../src/protocol/import/import";
import { maskSecrets, restoreSecrets, revealSecrets } from "../../src/protocol/secret";

/** The spec of a file that must import, with its secrets in the clear, and its `ignored`. */
export function imported(text, options) {
  const { value, problems } = importProperties(text, options);
  assert.equal(problems, undefined);
  return {
    ...restoreSecrets(maskSecrets(value.spec), revealSecrets(value.spec)),
    ignored: value.ignored,
  };
}
