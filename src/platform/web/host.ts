import * as vscode from "vscode";
import type { OperatingSystem } from "../../core/context";
import { randomId } from "../../core/hash";
import { codeOf } from "../fault";
import type { Folder, Platform } from "../platform";
import { sendByFetch } from "./send";

declare const navigator: { userAgent: string };

/** VS Code's web worker host. */
export function hostPlatform(globalStorage: vscode.Uri): Platform {
  return {
    send: sendByFetch,
    folder: (kind) => webFolder(vscode.Uri.joinPath(globalStorage, "signalbox", kind)),
    describeSystem: () => systemOf(navigator.userAgent),
  };
}

/** A browser freezes the version and the processor that it reports, so those are left out. */
function systemOf(userAgent: string): OperatingSystem {
  if (userAgent.includes("Windows")) return { name: "Windows", type: "Windows" };
  if (userAgent.includes("Macintosh")) return { name: "macOS", type: "MacOS" };
  return { type: /Linux(?!.*Android)/.test(userAgent) ? "Linux" : "Other" };
}

/** Gives `otherwise` if the work fails with this code. */
function recover<T, Otherwise>(code: string, work: Thenable<T>, otherwise: Otherwise) {
  return Promise.resolve(work).catch((error: unknown) => {
    if (codeOf(error) === code) return otherwise;
    throw error;
  });
}

function webFolder(folder: vscode.Uri): Folder {
  const { fs } = vscode.workspace;
  const uriOf = (name: string) => vscode.Uri.joinPath(folder, name);
  const remove = (name: string) => recover("FileNotFound", fs.delete(uriOf(name)), undefined);
  return {
    remove,
    pathOf: (name) => uriOf(name).path,
    modifiedAt: async (name) => (await fs.stat(uriOf(name))).mtime,
    rename: async (from, to) => fs.rename(uriOf(from), uriOf(to)),
    list: async () =>
      (await recover("FileNotFound", fs.readDirectory(folder), [])).map(([name]) => name),

    async read(name, maxBytes) {
      const bytes = await recover("FileNotFound", fs.readFile(uriOf(name)), undefined);
      return bytes && (bytes.length > maxBytes ? "" : new TextDecoder().decode(bytes));
    },

    async write(name, text, ifAbsent) {
      const temporary = `${name}.${randomId()}.tmp`;
      await fs.writeFile(uriOf(temporary), new TextEncoder().encode(text));
      const moving = fs.rename(uriOf(temporary), uriOf(name), { overwrite: !ifAbsent });
      if ((await recover("FileExists", moving, false)) !== false) return true;
      await remove(temporary);
      return false;
    },

    async watch(onChange) {
      await fs.createDirectory(folder);
      const pattern = new vscode.RelativePattern(folder, "*.json");
      const watcher = vscode.workspace.createFileSystemWatcher(pattern);
      for (const event of [watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete]) {
        event(onChange);
      }
      return watcher;
    },
  };
}
