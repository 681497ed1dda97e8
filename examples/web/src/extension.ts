import { defineCatalog, releaseControl } from "signalbox";
import * as vscode from "vscode";

const catalog = defineCatalog({
  flags: {
    "web.greeting": { default: "Hello", description: "What to say.", maintainer: "greetings" },
  },
});

// The host of the rulesUrl in package.json must allow other origins, as GitHub Pages does.
export function activate(context: vscode.ExtensionContext) {
  const control = releaseControl(context, { catalog });

  control.whileEnabled((scope) => {
    const item = vscode.window.createStatusBarItem("greeting");
    const render = () => {
      item.text = `${control.flag("web.greeting")} from the web`;
    };
    scope.add(item, control.onDidChange(render));
    render();
    item.show();
  });
}
