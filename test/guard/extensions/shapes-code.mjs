// An extension with every shape that a kill has to cope with. It knows nothing of Signalbox.
import * as vscode from "vscode";
import { report } from "./report.mjs";

void report("loaded");

const encode = (text) => new TextEncoder().encode(text);
const read = async (uri) => new TextDecoder().decode(await vscode.workspace.fs.readFile(uri));

function registerDrawings() {
  const edited = new vscode.EventEmitter();
  let open;
  const draw = () => (open.panel.webview.html = `<p>Drawing: ${open.drawing.text}</p>`);
  const write = (drawing, uri) => vscode.workspace.fs.writeFile(uri, encode(drawing.text));
  const provider = {
    onDidChangeCustomDocument: edited.event,
    async openCustomDocument(uri, { backupId }) {
      return { uri, text: await read(backupId ? vscode.Uri.parse(backupId) : uri), dispose() {} };
    },
    resolveCustomEditor(drawing, panel) {
      open = { drawing, panel };
      draw();
    },
    saveCustomDocument: (drawing) => write(drawing, drawing.uri),
    async backupCustomDocument(drawing, { destination }) {
      await write(drawing, destination);
      void report(`backed up ${drawing.text}`);
      return { id: destination.toString(), delete: () => vscode.workspace.fs.delete(destination) };
    },
  };
  return [
    vscode.window.registerCustomEditorProvider("shapes.drawing", provider),
    vscode.commands.registerCommand("shapes.draw", (stroke) => {
      open.drawing.text += stroke;
      draw();
      edited.fire({ document: open.drawing });
    }),
  ];
}

function registerNotes() {
  let content = encode("note");
  let mtime = 1;
  return vscode.workspace.registerFileSystemProvider("notes", {
    onDidChangeFile: new vscode.EventEmitter().event,
    watch: () => ({ dispose() {} }),
    stat: () => ({ type: vscode.FileType.File, ctime: 1, mtime, size: content.length }),
    readDirectory: () => [],
    createDirectory() {},
    delete() {},
    rename() {},
    readFile: () => content,
    async writeFile(_, bytes) {
      content = bytes;
      mtime++;
      await report(`wrote ${new TextDecoder().decode(bytes)}`);
    },
  });
}

export async function activate(context) {
  // As in many real extensions, this one is never put in `subscriptions`.
  vscode.commands.registerCommand("shapes.loose", () => "loose");
  const tree = vscode.window.createTreeView("shapes.tree", {
    treeDataProvider: { getChildren: () => [], getTreeItem: (item) => item },
  });
  context.subscriptions.push(
    tree,
    vscode.commands.registerCommand("shapes.hello", () => `hello from ${context.extension.id}`),
    vscode.commands.registerCommand("shapes.onEnter", () => report("took Enter")),
    vscode.window.registerWebviewViewProvider("shapes.page", {
      resolveWebviewView: ({ webview }) => (webview.html = "<p>The real page</p>"),
    }),
    ...registerDrawings(),
    registerNotes(),
    { dispose: () => report("disposed") },
  );
  await context.globalState.update("lastPath", context.asAbsolutePath("."));
  await report("activating");
  context.subscriptions.push({ dispose: () => report("disposed the late one") });
  return { greet: () => "hello" };
}

export function deactivate() {
  return report("deactivated");
}
