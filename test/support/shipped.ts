// One bundle for the tests of what runs only when bundled, so that its classes exist once.
export { dialByDefault, sendBy } from "../../src/platform/node/send";
export { LaunchDarklyClient } from "../../src/sources/launchdarkly/embedded";
