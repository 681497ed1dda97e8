import * as vscode from "vscode";
import { catalog } from "../../catalog";
import { type UserChoices, type Reasons, toast } from "../../control";
import { type Disposable, whenDifferent } from "../../core/events";
import { messageOf } from "../../core/log";
import { titleCase } from "../../core/text";
import { createRowView, type Row } from "../row-view";
import type { ChoiceWriter } from "./choice-writer";
import { labRows } from "./lab-rows";

const { Checked, Unchecked } = vscode.TreeItemCheckboxState;

export function showLabView(
  reasons: Reasons,
  userChoices: Pick<UserChoices, "choices">,
  choiceWriter: ChoiceWriter,
): Disposable {
  const listed = () => labRows(catalog, reasons, userChoices.choices);
  const rows = (): Row[] =>
    listed().map(({ key, title, description, ticked, status }) => ({
      id: key,
      label: title,
      description: status,
      tooltip: `${description}\n${status}`,
      checkboxState: ticked ? Checked : Unchecked,
      children: () => [{ id: `${key}/about`, label: "", description, tooltip: description }],
    }));
  // VS Code drops a click that lands during a redraw, so there is none without a reason.
  const onDidChange = whenDifferent(reasons.onDidUpdate, listed);
  const { view, refresh, dispose } = createRowView("signalbox.lab", rows, onDidChange);

  async function choose(key: string, enabled: boolean): Promise<void> {
    if (reasons.features.get(key)?.source === "blocked") {
      toast("info", `The publisher has blocked ${titleCase(key)}, so it cannot be turned on.`);
    } else {
      await saveChoices(() => choiceWriter.choose(key, enabled, reasons.user));
    }
    // The box shows the decision, not the click, so it goes back if the choice failed or lost.
    refresh();
  }
  view.onDidChangeCheckboxState(({ items }) => {
    for (const [{ id }, state] of items) void choose(id, state === Checked);
  });
  return { dispose };
}

export async function saveChoices(save: () => Promise<void>): Promise<void> {
  try {
    await save();
  } catch (error) {
    toast("error", `Your choice could not be saved in settings.json. ${messageOf(error)}`, {
      "Open Settings": () => vscode.commands.executeCommand("workbench.action.openSettingsJson"),
    });
  }
}
