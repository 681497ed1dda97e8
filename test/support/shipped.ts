// One bundle for the tests of what runs only when bundled, so that its classes exist once.
export { Control } from "../../src/control/control";
export { dialByDefault, sendBy } from "../../src/platform/node/send";
export { openSource } from "../../src/sources/choose";
