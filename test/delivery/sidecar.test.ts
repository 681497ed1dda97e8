import assert from "node:assert/strict";
import net from "node:net";
import { HIDDEN_HOST } from "../support/proxy";
import { listen } from "../support/servers";
import { startSidecar } from "../support/sidecar";
import { becomes } from "../support/wait";

/** The sidecar, following a rules file behind a proxy that meets each CONNECT in this way. */
async function behind(onConnect) {
  const sockets = [];
  const server = net.createServer((socket) => {
    sockets.push(socket);
    socket.once("data", () => onConnect(socket));
  });
  const proxy = await listen(server);
  const sidecar = await startSidecar({
    HTTPS_PROXY: proxy.url,
    SIGNALBOX_RULES_URL: `https://${HIDDEN_HOST}/rules.json`,
  });
  return { sidecar, sockets };
}

describe("The sidecar, behind a proxy", () => {
  for (const [how, onConnect] of Object.entries({
    "refuses CONNECT with 403": (socket) => socket.end("HTTP/1.1 403 Forbidden\r\n\r\n"),
    "refuses CONNECT with 404": (socket) => socket.end("HTTP/1.1 404 Not Found\r\n\r\n"),
    "cannot reach the host": (socket) => socket.end("HTTP/1.1 502 Bad Gateway\r\n\r\n"),
    "resets the connection": (socket) => socket.resetAndDestroy(),
    "hangs up": (socket) => socket.end(),
  })) {
    it(`that ${how}, names the proxy`, async () => {
      const { sidecar } = await behind(onConnect);
      const { projects } = await sidecar.refresh();
      assert.match(JSON.stringify(projects.ide), /proxy/i);
      assert.doesNotMatch(JSON.stringify(projects.ide), /rulesUrl/);
    });
  }

  it("that hangs, before or after it accepts CONNECT, leaves no socket open", async () => {
    const hangs = [() => {}, (socket) => socket.write("HTTP/1.1 200 OK\r\n\r\n")];
    for (const { sockets } of await Promise.all(hangs.map(behind))) {
      await becomes(() => sockets[0]?.destroyed, true);
    }
  });
});
