import { defineCatalog, releaseControl } from "signalbox";

const about = { description: "For the benchmark.", maintainer: "bench" };

/** Gives a promise of the flag's value at the first start. */
export const start = (context, baseUrl, waitMs) => {
  const catalog = defineCatalog({
    flags: { greeting: { ...about, default: "none" } },
    features: { extra: { ...about, stage: "release", live: true } },
  });
  const options = { catalog, prefix: "ours", clientSideId: "id", baseUrl, waitMs };
  const control = releaseControl(context, options);
  return new Promise((resolve) => control.whileEnabled(() => resolve(control.flag("greeting"))));
};
