import * as vscode from "vscode";
import { catalog } from "../../catalog";
import { type Extension, type Reasons, toast } from "../../control";
import { count, titleCase } from "../../core/text";
import { marks } from "../../platform/records";
import type { Storage } from "../../platform/storage";

/** A preview build tells its user what there is to try, once for each version. Never rejects. */
export async function offerPreviewFeatures(
  { name, version }: Extension,
  { features }: Pick<Reasons, "features">,
  storage: Storage,
): Promise<void> {
  const items = Object.entries(catalog.features)
    .filter(([key, { stage }]) => stage === "preview" && features.get(key)?.source !== "blocked")
    .map(([key, { description }]) => ({ label: titleCase(key), detail: description }));
  if (items.length === 0) return;

  const offered = storage.open(marks("preview-offers"), { only: version });
  await offered.loaded;
  const isNew = !offered.entries.has(version) && (await offered.claim(version, {}));
  // If it cannot be remembered, it would come back at every start.
  if (!isNew || !offered.entries.has(version)) return;
  const title = `${name} ${version}: preview features`;
  toast("info", `This preview of ${name} has ${count(items.length, "feature")} to try.`, {
    "Show Features": () => vscode.window.showQuickPick(items, { title }),
  });
}
