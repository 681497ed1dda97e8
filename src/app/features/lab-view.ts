import * as vscode from "vscode";
import { type Disposable, whenDifferent } from "../../core/events";
import { messageOf } from "../../core/log";
import type { Control } from "../../control/control";
import { toast } from "../../control/notices/toast";
import { createRowView, type Row } from "../row-view";
import { labRows } from "./lab-rows";

const { Checked, Unchecked } = vscode.TreeItemCheckboxState;

export function showLabView(viewId: string, control: Control): Disposable {
  const rows = (): Row[] =>
    labRows(control).map(({ key, title, description, ticked, status }) => ({
      id: key,
      label: title,
      description: status,
      tooltip: `${description}\n${status}`,
      checkboxState: ticked ? Checked : Unchecked,
      children: () => [{ id: `${key}/about`, label: "", description, tooltip: description }],
    }));
  // VS Code drops a click that lands during a redraw, so there is none without a reason.
  const onDidChange = whenDifferent(control.onDidUpdate, () => labRows(control));
  const { view, refresh, dispose } = createRowView(viewId, rows, onDidChange);

  async function choose(key: string, enabled: boolean): Promise<void> {
    await saveChoices(() => control.parts.settings.choose(key, enabled, control.flags.account));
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
