import type { Sources } from "./source";

/** Each is loaded on demand, so that a start pays only for the source that it names. */
export const sources: Required<Sources> = {
  clientSideId: async (options) => (await import("./launchdarkly/source")).open(options),
  rulesUrl: async (options) => (await import("./rules/source")).open(options),
  ofrepUrl: async (options) => (await import("./ofrep/source")).open(options),
  fetchFlags: async (options) => (await import("./custom")).open(options),
};
