import { defineCatalog, releaseControl } from "signalbox/rules";
import { entries } from "./catalog.mjs";

export async function start(context, { rulesUrl }) {
  const catalog = defineCatalog(entries);
  const control = releaseControl(context, { catalog, prefix: "bench", rulesUrl });
  await control.ready;
  return control.flag("greeting");
}
