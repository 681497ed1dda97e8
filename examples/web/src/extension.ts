import { defineCatalog, releaseControl } from "signalbox";
import * as vscode from "vscode";

const catalog = defineCatalog({
  flags: {
    "web.greeting": { default: "Hello", description: "What to say.", maintainer: "greetings" },
  },
});

// The host must allow other origins, as GitHub Pages does.
const source = { rulesUrl: "https://example.com/rules.json" };

export function activate(context: vscode.ExtensionContext) {
  const control = releaseControl(context, { catalog, prefix: "web", ...source });

  control.whileEnabled((scope) => {
    const item = vscode.window.createStatusBarItem();
    const render = () => (item.text = `${control.flag("web.greeting")} from the web`);
    scope.add(item, control.onDidChange(render));
    render();
    item.show();
  });
}
