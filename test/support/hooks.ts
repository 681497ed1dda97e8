import sinon from "sinon";
import { photographPages } from "./browser";
import { closeRun, closeScope, openScope } from "./cleanup";

async function photographFailure() {
  if (this.currentTest.state === "failed") await photographPages(this.currentTest.title);
}

export const mochaHooks = {
  beforeEach: openScope,
  afterEach: [() => sinon.restore(), photographFailure, closeScope],
  afterAll: closeRun,
};
