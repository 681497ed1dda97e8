import * as vscode from "vscode";
import { type Notice, noticeText } from "../../core/notices";
import { joinSentences } from "../../core/text";
import type { Extension } from "../extension-info";
import type { History } from "./history";
import { fixFor } from "./select";
import { type Actions, toast } from "./toast";
import type { WayOut } from "./way-out";

/** A last sentence for a toast, and the buttons that go with it. */
export interface Addition {
  sentence: string;
  actions?: Actions;
}

const TURNED_OFF = "Its publisher has turned this version off.";

/** The words and the buttons of the publisher's notices. */
export class NoticeToasts {
  constructor(
    private readonly extension: Extension,
    private readonly history: History,
    private readonly wayOut: WayOut,
  ) {}

  show(notice: Notice): void {
    const { version } = this.extension;
    const isInfo = notice.type === "info";
    const fallback = notice.type === "deprecation" ? this.wayOut.pageButton : undefined;
    const actions = {
      ...(this.wayOut.button([notice]) ?? fallback),
      ...learnMoreButton([notice]),
      "Don't Show Again": () => this.history.dismiss(notice),
    };
    const announcesFix = isInfo && fixFor(version, [notice]) !== undefined;
    const ending = announcesFix
      ? `If you went back to ${version}, tick Auto Update on the extension's page to get updates again.`
      : undefined;
    toast(isInfo ? "info" : "warning", noticeText(notice), actions, ending);
  }

  /** It has no "Don't Show Again". */
  showDisabled(why: Notice[], addition: Addition | undefined): void {
    const actions = {
      ...(this.wayOut.button(why) ?? this.wayOut.pageButton),
      ...addition?.actions,
      ...learnMoreButton(why),
    };
    toast("error", disabledText(this.extension, why), actions, addition?.sentence);
  }

  showEnabledAgain(addition: Addition | undefined): void {
    const text = `${this.extension.name} is enabled again.`;
    toast("info", text, addition?.actions, addition?.sentence);
  }
}

export function disabledText({ name, version }: Extension, why: Notice[]): string {
  const reasons = why.length > 0 ? why.map(noticeText) : ["Update to go on using it."];
  // A kill that was published without a message has this same sentence as its reason.
  const sentences = new Set([TURNED_OFF, ...reasons]);
  return joinSentences([`${name} ${version} is disabled.`, ...sentences]);
}

function learnMoreButton(notices: Notice[]): Actions | undefined {
  const url = notices.find((notice) => notice.url)?.url;
  if (!url) return undefined;
  // A Uri would decode `%26` and `%2B` in the query. VS Code opens a string as it is written.
  return { "Learn More": () => vscode.env.openExternal(url as unknown as vscode.Uri) };
}
