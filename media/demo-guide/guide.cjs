const { readFileSync, unwatchFile, watchFile } = require("node:fs");
const { basename } = require("node:path");
const vscode = require("vscode");

const flagFile = process.env.SIGNALBOX_DEMO_FILE;
/** The demo's flag server writes here what it found wrong in the flag file. */
const problemsFile = process.env.SIGNALBOX_DEMO_PROBLEMS;
const WATCH_MS = 200;

exports.activate = async (context) => {
  await vscode.commands.executeCommand("signalbox.flags.focus");
  const document = await vscode.workspace.openTextDocument(flagFile);
  await vscode.window.showTextDocument(document, {
    preview: false,
    selection: firstEntry(document),
  });

  const diagnostics = vscode.languages.createDiagnosticCollection("signalbox");
  const statusItem = vscode.window.createStatusBarItem("problem", vscode.StatusBarAlignment.Left);
  statusItem.name = "Flag File Problem";
  statusItem.command = "workbench.actions.view.problems";
  const update = () => showProblems(document.uri, diagnostics, statusItem);
  watchFile(problemsFile, { interval: WATCH_MS }, update);
  context.subscriptions.push(diagnostics, statusItem, { dispose: () => unwatchFile(problemsFile) });
  update();
};

/** The start of the line below `disable:`, which is where a newcomer edits first. */
function firstEntry(document) {
  const offset = document.getText().search(/(?<=^disable:.*\r?\n)/m);
  const cursor = document.positionAt(Math.max(offset, 0));
  return new vscode.Range(cursor, cursor);
}

/** A notification fades, so the status bar and the marks in the file stay until it is mended. */
function showProblems(uri, diagnostics, statusItem) {
  const { errors, warnings } = JSON.parse(readFileSync(problemsFile, "utf8"));
  diagnostics.set(uri, [
    ...errors.map((error) => toDiagnostic(error, vscode.DiagnosticSeverity.Error)),
    ...warnings.map((warning) => toDiagnostic(warning, vscode.DiagnosticSeverity.Warning)),
  ]);

  const first = errors[0] ?? warnings[0];
  if (!first) {
    statusItem.hide();
    return;
  }
  const place = first.line ? `${basename(flagFile)}, line ${first.line}` : basename(flagFile);
  const severity = errors.length > 0 ? "error" : "warning";
  statusItem.text = `$(${severity}) ${place}`;
  statusItem.tooltip = first.message;
  statusItem.backgroundColor = new vscode.ThemeColor(`statusBarItem.${severity}Background`);
  statusItem.show();

  // In a notification, Markdown's form of a link would become one that can run a command.
  const text = `${place}: ${first.message}`.replaceAll("](", "] (");
  if (errors.length > 0) vscode.window.showErrorMessage(`${text} The last good rules still hold.`);
  else vscode.window.showWarningMessage(text);
}

function toDiagnostic({ line = 1, message }, severity) {
  const wholeLine = new vscode.Range(line - 1, 0, line - 1, Number.MAX_SAFE_INTEGER);
  return new vscode.Diagnostic(wholeLine, message, severity);
}
