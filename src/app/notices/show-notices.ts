import * as vscode from "vscode";
import { plainText } from "../../core/text";
import { type Notices, toast } from "../../control";
import type { SignalboxControl } from "../signalbox-control";

/** Lists every notice, dismissed ones too. Picking one shows it with its buttons. */
export async function showNotices(
  control: Pick<SignalboxControl, "ready" | "state">,
  notices: Notices,
  name: string,
): Promise<void> {
  await control.ready;
  if (control.state === "disabled") return notices.showDisabled();
  const items = notices.all.map((notice) => ({
    label: plainText(notice.message),
    description: notice.type,
    detail: notice.suggestion && plainText(notice.suggestion),
    notice,
  }));
  if (items.length === 0) return toast("info", `${name} has no notices.`);
  const picked = await vscode.window.showQuickPick(items, { title: `${name}: Notices` });
  if (picked) notices.show(picked.notice);
}
