const vscode = require("vscode");

exports.activate = async () => {
  await vscode.commands.executeCommand("signalbox.flags.focus");
  const file = await vscode.workspace.openTextDocument(process.env.SIGNALBOX_DEMO_FILE);
  // On the first version that a rule names, which is the thing to edit.
  const cursor = file.positionAt(file.getText().search(/(?<=values: \[")\d/));
  await vscode.window.showTextDocument(file, {
    preview: false,
    selection: new vscode.Range(cursor, cursor),
  });
};
