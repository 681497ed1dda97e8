// The least that a sidecar can do: draw a token, listen, poll once, and serve a flag from that.
const { randomBytes } = require("node:crypto");
const { createServer, get } = require("node:http");

const token = randomBytes(32).toString("hex");
const flags = new Promise((resolve) =>
  get(process.env.SIGNALBOX_LD_BASE_URL, (response) => {
    let text = "";
    response.on("data", (chunk) => (text += chunk)).on("end", () => resolve(JSON.parse(text)));
  }),
);
const server = createServer(async (_, response) =>
  response.end(`${(await flags)["flag-0"].value}`),
);
server.listen(0, "127.0.0.1", () =>
  console.log(JSON.stringify({ url: `http://127.0.0.1:${server.address().port}`, token })),
);
