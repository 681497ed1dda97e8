import * as vscode from "vscode";
import { count, titleCase } from "../../core/text";
import type { Host } from "../../control/host";
import { toast } from "../../control/notices/toast";
import { markSchema } from "../../platform/records";

/** A preview build tells its user what there is to try, once for each version. */
export async function offerPreviewFeatures(host: Host): Promise<void> {
  if ((await host.control.decisions.ready) !== "enabled") return;
  const { catalog, channel } = host.control.parts;
  if (channel !== "preview") return;
  const items = Object.entries(catalog.features)
    .filter(([key, { stage }]) => stage === "preview" && !isBlocked(host, key))
    .map(([key, { description }]) => ({ label: titleCase(key), detail: description }));
  if (items.length === 0) return;

  const offered = host.openRecords("preview-offers", markSchema);
  await offered.loaded;
  if (offered.entries.has(host.version)) return;
  // Saved first: if it cannot be remembered, it would come back at every start.
  await offered.put(host.version, {});
  const title = `${host.name} ${host.version}: preview features`;
  toast("info", `This preview of ${host.name} has ${count(items.length, "feature")} to try.`, {
    "Show Features": () => vscode.window.showQuickPick(items, { title }),
  });
}

function isBlocked({ control }: Host, key: string): boolean {
  return control.features.states.get(key)?.source === "blocked";
}
