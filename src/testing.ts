export { createTestControl, overrideFeature } from "./control/test-control";
export type { TestControl, TestOptions } from "./control/test-control";
