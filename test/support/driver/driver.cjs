const { subscribe } = require("node:diagnostics_channel");
const { connect } = require("node:net");
const { createInterface } = require("node:readline");
const vscode = require("vscode");

// This runs before any extension that waits for onStartupFinished.
exports.activate = () => {
  const children = [];
  const host = {
    vscode,
    require,
    /** The first thing that each child process printed. */
    handshakes: [],
    children,
    sidecars: () => children.filter(({ spawnargs }) => /sidecar\.js/.test(spawnargs)),
    get api() {
      return vscode.extensions.getExtension("signalbox.signalbox").exports;
    },
  };
  subscribe("child_process", ({ process: child }) => {
    children.push(child);
    child.once("spawn", () => {
      host.onSpawn?.(child);
      child.stdout?.once("data", (line) => host.handshakes.push(String(line)));
    });
  });

  const socket = connect(Number(process.env.TEST_DRIVER_PORT), "127.0.0.1").on("error", () => {});
  createInterface(socket).on("line", async (line) => {
    const { id, source, args } = JSON.parse(line);
    const send = (answer) => socket.write(`${JSON.stringify({ id, ...answer })}\n`);
    try {
      // The test's compiler wraps named functions in `__name`.
      const task = new Function("__name", `return ${source}`)((value) => value);
      send({ value: await task(host, ...args) });
    } catch (error) {
      send({ error: String(error?.stack ?? error) });
    }
  });
};
