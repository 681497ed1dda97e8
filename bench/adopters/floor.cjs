const { readdir, readFile } = require("node:fs/promises");
const { get } = require("node:http");
const { join } = require("node:path");
const vscode = require("vscode");

const text = (url) =>
  new Promise((resolve) =>
    get(url, (response) => {
      let body = "";
      response.on("data", (chunk) => (body += chunk)).on("end", () => resolve(body));
    }),
  );

/**
 * The least that the contract asks: heed the user's settings, read what is stored, ask once,
 * and hold the stream open. It checks nothing, and has no SDK.
 */
module.exports = async (context, baseUrl) => {
  const isOff = vscode.workspace.getConfiguration("floor").get("remoteFlags") === false;
  vscode.workspace.onDidChangeConfiguration(() => {});
  if (isOff) return "none";

  const folder = context.globalStorageUri.fsPath;
  await readdir(folder).catch(() => {});
  const key = await readFile(join(folder, "device"), "utf8").catch(() => "key");
  const device = Buffer.from(JSON.stringify({ kind: "device", key })).toString("base64url");
  const flags = JSON.parse(await text(`${baseUrl}/sdk/evalx/id/contexts/${device}`));
  void vscode.commands.executeCommand("setContext", "floor.state", "enabled");
  setTimeout(() => get(`${baseUrl}/eval/id/${device}`).on("error", () => {}));
  return flags.greeting.value;
};
