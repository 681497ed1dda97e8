// The least that a sidecar can do: draw a token, listen, poll once, and serve a flag from that.
const { openSync, readSync, writeSync } = require("node:fs");
const { createServer, get } = require("node:http");

const bytes = Buffer.alloc(32);
if (process.platform === "win32") require("node:crypto").randomFillSync(bytes);
else readSync(openSync("/dev/urandom"), bytes);

const flags = new Promise((resolve) =>
  get(process.env.SIGNALBOX_LD_BASE_URL, (response) => {
    let text = "";
    response.on("data", (chunk) => (text += chunk)).on("end", () => resolve(JSON.parse(text)));
  }),
);
const server = createServer(async (_, response) =>
  response.end(`${(await flags)["flag-0"].value}`),
);
server.listen(0, "127.0.0.1", () => {
  const url = `http://127.0.0.1:${server.address().port}`;
  writeSync(1, `${JSON.stringify({ url, token: bytes.toString("hex") })}\n`);
});
