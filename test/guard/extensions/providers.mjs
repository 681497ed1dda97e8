/* global NAME */
import * as vscode from "vscode";
import { report } from "./report.mjs";

const encode = (text) => new TextEncoder().encode(text);
const read = async (uri) => new TextDecoder().decode(await vscode.workspace.fs.readFile(uri));

/** An editable custom editor, and a command that draws in it. */
export function registerDrawings() {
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
    vscode.window.registerCustomEditorProvider(`${NAME}.drawing`, provider),
    vscode.commands.registerCommand(`${NAME}.draw`, (stroke) => {
      open.drawing.text += stroke;
      draw();
      edited.fire({ document: open.drawing });
    }),
  ];
}

/** A file system with one file. */
export function registerNotes(scheme) {
  let content = encode("note");
  let mtime = 1;
  return vscode.workspace.registerFileSystemProvider(scheme, {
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
