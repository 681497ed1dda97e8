import { defineCatalog, releaseControl } from "signalbox";
import { entries } from "./catalog.mjs";

export async function start(context, { baseUrl }) {
  const catalog = defineCatalog(entries);
  const options = { catalog, prefix: "bench", clientSideId: "id", baseUrl };
  const control = releaseControl(context, options);
  await control.ready;
  return control.flag("greeting");
}
