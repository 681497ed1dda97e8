import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import net from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { listen } from "./servers";
import { installed, packaged, servedVSCode, startVSCodeServer } from "./vscode-server";
import { recordToasts, Window } from "./window";

/** Runs a function in the extension host at the other end. Its closure stays behind. */
function remoteRunner(socket) {
  const waiting = new Map();
  let last = 0;
  createInterface(socket)
    .on("error", () => {})
    .on("line", (line) => {
      const { id, value, error } = JSON.parse(line);
      if (error) waiting.get(id).reject(new Error(error));
      else waiting.get(id).resolve(value);
    });
  socket.on("close", () => waiting.forEach(({ reject }) => reject(new Error("The host is gone."))));
  return (task, ...args) =>
    new Promise((resolve, reject) => {
      waiting.set(++last, { resolve, reject });
      socket.write(`${JSON.stringify({ id: last, source: String(task), args })}\n`);
    });
}

/** The real workbench, with the packaged VSIX installed. `open` gives a window of it. */
export async function startEditor({ stamp, packages, unpacked = [], ...options } = {}) {
  const vscode = options.vscode ?? (await servedVSCode());
  const extensions = await installed(vscode, packages ?? [await packaged(stamp)], [
    join(__dirname, "driver"),
    ...unpacked,
  ]);
  const drivers = net.createServer();
  const env = { ...options.env, TEST_DRIVER_PORT: String((await listen(drivers)).port) };
  const server = await startVSCodeServer({ ...options, vscode, extensions, env });
  await server.browser.addInitScript(recordToasts);
  const nextHost = async () => remoteRunner((await once(drivers, "connection"))[0]);

  return {
    ...server,
    /** As if an earlier window had saved it. It can have no secrets. */
    storeConnection(spec) {
      const record = JSON.stringify({ format: 1, data: { spec, revision: spec.id } });
      mkdirSync(join(server.storage, "connections"), { recursive: true });
      writeFileSync(join(server.storage, "connections", `${spec.id}.json`), record);
    },
    async open({ wait = true } = {}) {
      const window = new Window(await server.browser.newPage(), nextHost);
      const url = `${server.url}/?folder=${encodeURIComponent(server.workspace)}`;
      await window.load(() => window.page.goto(url), wait);
      return window;
    },
  };
}

export async function openWindow(options) {
  const editor = await startEditor(options);
  return { editor, window: await editor.open() };
}
