import { defineCatalog, releaseControl } from "signalbox/rules";
import { entries } from "./catalog.mjs";

export async function start(context, { rulesUrl }) {
  const catalog = defineCatalog(entries);
  // With a longer period, the last host's copy would be fresh, and this one would fetch nothing.
  const options = { catalog, prefix: "bench", rulesUrl, pollSeconds: 1 };
  const control = releaseControl(context, options);
  await control.ready;
  return control.flag("greeting");
}
