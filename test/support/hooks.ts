import sinon from "sinon";
import { closeScope, openScope } from "./cleanup";

export const mochaHooks = {
  beforeEach: openScope,
  afterEach: [() => sinon.restore(), closeScope],
  afterAll: closeScope,
};
