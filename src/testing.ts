export { activateGuarded, setDisabled } from "./control/guard/testing";
export type { GuardedTest, GuardedTestOptions } from "./control/guard/testing";
export { createTestControl, overrideFeature } from "./control/test-control";
export type { TestControl, TestOptions } from "./control/test-control";
export type { MemorySettings } from "./control/settings/settings-store";
export type { FakeFlags } from "./sources/fake";
