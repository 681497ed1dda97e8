import * as vscode from "vscode";
import type { Reasons } from "../../control";
import type { Disposable } from "../../core/events";
import { originName } from "./origins";

const KEY_PATTERN = /[\w-]+(?:\.[\w-]+)*/;

export function showFlagHovers(reasons: Pick<Reasons, "flags">): Disposable {
  return vscode.languages.registerHoverProvider("*", {
    provideHover(document, position) {
      const range = document.getWordRangeAtPosition(position, KEY_PATTERN);
      const reading = range && reasons.flags.get(document.getText(range));
      if (!reading) return undefined;
      // JSON has no line that starts with a backtick, so the value cannot leave its code block.
      const text = new vscode.MarkdownString()
        .appendCodeblock(JSON.stringify(reading.value, undefined, 2), "json")
        .appendText(`Source: ${originName(reading.source)}`);
      return new vscode.Hover(text, range);
    },
  });
}
