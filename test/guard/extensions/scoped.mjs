// An extension that follows the manual's recipes, and does without `guard`.
import { releaseControl } from "signalbox/rules";
import { registerDrawings, registerNotes } from "./providers.mjs";
import { report } from "./report.mjs";

export function activate(context) {
  const control = releaseControl(context);
  context.subscriptions.push(...registerDrawings());
  control.whileEnabled(async (scope) => {
    await report("starting");
    scope.add(registerNotes("memos"), { dispose: () => report("stopped") });
  });
  return control.started;
}
