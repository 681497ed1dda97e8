import * as vscode from "vscode";
import type { Disposable } from "../../core/events";
import type { FlagStore } from "../../control/flag-store";
import { originNames } from "./origins";

const KEY_PATTERN = /[\w-]+(?:\.[\w-]+)*/;

export function showFlagHovers(flags: FlagStore): Disposable {
  return vscode.languages.registerHoverProvider("*", {
    provideHover(document, position) {
      const range = document.getWordRangeAtPosition(position, KEY_PATTERN);
      const reading = range && flags.snapshot.get(document.getText(range));
      if (!reading) return undefined;
      // JSON has no line that starts with a backtick, so the value cannot leave its code block.
      const text = new vscode.MarkdownString()
        .appendCodeblock(JSON.stringify(reading.value, undefined, 2), "json")
        .appendText(`Source: ${originNames[reading.source]}`);
      return new vscode.Hover(text, range);
    },
  });
}
