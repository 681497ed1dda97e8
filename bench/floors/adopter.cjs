const { mkdirSync, readFileSync, watch } = require("node:fs");
const { get } = require("node:http");
const { join } = require("node:path");
const vscode = require("vscode");
const { createBrowser } = require("../../src/sources/launchdarkly/sdk-browser");

const ignore = () => {};

function read(path) {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

const text = (url) =>
  new Promise((resolve) =>
    get(url, (response) => {
      let body = "";
      response.on("data", (chunk) => (body += chunk)).on("end", () => resolve(body));
    }),
  );

async function follow(device, baseUrl) {
  const { window, document, streamUrl } = createBrowser({ isRecording: () => false });
  const { loadSdk } = await import("sandboxed:launchdarkly-js-client-sdk");
  loadSdk(window, document).initialize("id", device, {
    ...{ baseUrl, streamUrl: baseUrl, eventsUrl: baseUrl, logger: console },
    ...{ bootstrap: {}, streaming: true, fetchGoals: false, diagnosticOptOut: true },
  });
  get(await streamUrl).on("error", ignore);
}

/**
 * The least that any library with these promises must do: heed the user's settings, set a context
 * key, read and watch what is stored, name the OS, ask once, and then follow with LaunchDarkly's SDK.
 * It has one source, and checks and decides nothing.
 */
exports.start = async (context, baseUrl) => {
  const setState = (state) => vscode.commands.executeCommand("setContext", "floor.state", state);
  vscode.workspace.onDidChangeConfiguration(ignore);
  if (vscode.workspace.getConfiguration("floor").get("remoteFlags") === false) return "none";
  void setState("starting");

  // The caller is not kept waiting for the rest.
  await undefined;
  const folder = context.globalStorageUri.fsPath;
  mkdirSync(folder, { recursive: true });
  watch(folder, { persistent: false }, ignore);
  const [key] = ["install", "verdict", "remembered"].map((name) => read(join(folder, name)));
  const device = { kind: "device", key: key || "key", os: read("/etc/os-release").length };
  const encoded = Buffer.from(JSON.stringify(device)).toString("base64url");
  const flags = JSON.parse(await text(`${baseUrl}/sdk/evalx/id/contexts/${encoded}`));
  void setState("enabled");
  setTimeout(() => void follow(device, baseUrl));
  return flags.greeting.value;
};
