import { guard } from "signalbox/rules";
import * as vscode from "vscode";
import { report } from "./report.mjs";

async function start() {
  vscode.commands.registerCommand("crasher.run", () => "ran");
  const order = await report("activating");
  if (order === "crash") process.kill(process.pid, "SIGKILL");
  while (order === "hang");
}

export const { activate, deactivate } = guard({ activate: start });
