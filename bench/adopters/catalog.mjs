const about = { description: "For the benchmark.", maintainer: "bench" };

export const entries = {
  flags: { greeting: { ...about, default: "none" } },
  features: { extra: { ...about, stage: "release", live: true } },
};
