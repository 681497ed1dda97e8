const vscode = require("vscode");

const ignore = () => {};

/** Only the calls that Signalbox's manifest obliges it to make: settings, a log, views and commands. */
exports.activate = ({ extension }) => {
  const { commands, configuration, views } = extension.packageJSON.contributes;
  vscode.window.createOutputChannel("Floor", { log: true });
  const settings = vscode.workspace.getConfiguration("floor");
  for (const key of Object.keys(configuration.properties))
    settings.inspect(key.slice("floor.".length));
  vscode.workspace.onDidChangeConfiguration(ignore);
  void vscode.commands.executeCommand("setContext", "floor.state", "starting");
  for (const { command } of commands) vscode.commands.registerCommand(command, ignore);
  for (const { id } of views.floor) {
    vscode.window.createTreeView(id, { treeDataProvider: { getChildren: () => [] } });
  }
  vscode.workspace.registerTextDocumentContentProvider("floor", {});
};
