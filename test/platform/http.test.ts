import assert from "node:assert/strict";
import { createServer } from "node:net";
import { readText, sendRequest } from "../../src/platform/http";
import { sendByEnvironment } from "../../src/platform/node/proxy";
import { withDeadline } from "../../src/platform/timing";
import { listen } from "../support/servers";
import { becomes } from "../support/wait";

describe("A request", () => {
  it("reads a character that two chunks share, and marks one that is cut off", async () => {
    const bytes = Buffer.from("a€");
    const textOf = (...chunks) => readText({ read: async (take) => chunks.forEach(take) }, 10);
    assert.equal(await textOf(bytes.subarray(0, 2), bytes.subarray(2)), "a€");
    assert.equal(await textOf(bytes.subarray(0, 2)), "a\uFFFD");
    assert.equal(await textOf(), "");
  });

  it("closes its socket after the reply, though the server would keep it", async () => {
    let closed = 0;
    const server = createServer((socket) => {
      socket.on("close", () => closed++);
      socket.once("data", () =>
        socket.write("HTTP/1.1 200 OK\r\nconnection: keep-alive\r\ncontent-length: 2\r\n\r\nhi"),
      );
    });
    const { url } = await listen(server);
    const reply = await withDeadline(10_000, undefined, (signal) =>
      sendRequest(sendByEnvironment({}), { url, signal }, 10),
    );
    assert.equal(reply.text, "hi");
    await becomes(() => closed, 1);
  });
});
