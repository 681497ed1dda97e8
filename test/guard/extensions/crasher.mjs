import { guard } from "signalbox/rules";
import * as vscode from "vscode";
import { report } from "./report.mjs";

async function start() {
  vscode.commands.registerCommand("crasher.run", () => "ran");
  const order = await report("activating");
  if (order === "crash") process.kill(process.pid, "SIGKILL");
  while (order === "hang");
}

let guarded;

// A fast poll would bring the kill before the crash, so the test allows one only for the revival.
export async function activate(context) {
  const pace = await report("choosing its pace");
  guarded = guard({ activate: start }, pace === "fast" ? { pollSeconds: 0.3 } : {});
  return guarded.activate(context);
}

export const deactivate = () => guarded.deactivate();
