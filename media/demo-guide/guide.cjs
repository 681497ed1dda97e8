const { readFileSync, unwatchFile, watchFile } = require("node:fs");
const { basename } = require("node:path");
const vscode = require("vscode");

const flagFile = process.env.SIGNALBOX_DEMO_FILE;
/** The demo's flag server writes here what it found wrong in the flag file. */
const problemsFile = process.env.SIGNALBOX_DEMO_PROBLEMS;
const WATCH_MS = 200;
const SHOW_PROBLEMS = "workbench.actions.view.problems";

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
  statusItem.command = SHOW_PROBLEMS;
  function update() {
    const problems = readProblems();
    markProblems(document.uri, diagnostics, problems);
    announceFirstProblem(statusItem, problems);
  }
  // A save from another editor reloads the text, which can push the marks off their lines.
  const reloads = vscode.workspace.onDidChangeTextDocument((event) => {
    if (event.document.uri.fsPath !== document.uri.fsPath || event.document.isDirty) return;
    diagnostics.clear();
    markProblems(document.uri, diagnostics, readProblems());
  });
  watchFile(problemsFile, { interval: WATCH_MS }, update);
  const watcher = { dispose: () => unwatchFile(problemsFile) };
  context.subscriptions.push(diagnostics, statusItem, reloads, watcher);
  update();
};

/** The start of the line below `disable:`, which is where a newcomer edits first. */
function firstEntry(document) {
  const offset = document.getText().search(/(?<=^disable:.*\r?\n)/m);
  const cursor = document.positionAt(Math.max(offset, 0));
  return new vscode.Range(cursor, cursor);
}

function readProblems() {
  return JSON.parse(readFileSync(problemsFile, "utf8"));
}

function markProblems(uri, diagnostics, { errors, warnings }) {
  diagnostics.set(uri, [
    ...errors.map((error) => toDiagnostic(error, vscode.DiagnosticSeverity.Error)),
    ...warnings.map((warning) => toDiagnostic(warning, vscode.DiagnosticSeverity.Warning)),
  ]);
}

/** A notification fades, so a status bar item stays until the problem is fixed. */
async function announceFirstProblem(statusItem, { errors, warnings }) {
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
  // Without a button, VS Code cuts a notification to one line, and the cure is lost.
  // It is a warning, because an error with a button would stay after the problem is fixed.
  const message = errors.length > 0 ? `${text} The last good rules still hold.` : text;
  const choice = await vscode.window.showWarningMessage(message, "Show Problems");
  if (choice) await vscode.commands.executeCommand(SHOW_PROBLEMS);
}

function toDiagnostic({ line = 1, message }, severity) {
  const wholeLine = new vscode.Range(line - 1, 0, line - 1, Number.MAX_SAFE_INTEGER);
  return new vscode.Diagnostic(wholeLine, message, severity);
}
