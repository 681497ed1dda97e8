const server = require("node:http").createServer((_, response) =>
  response.writeHead(200, { "content-type": "application/json", "content-length": 4 }).end("true"),
);
server.listen(0, "127.0.0.1", () =>
  console.log(JSON.stringify({ url: `http://127.0.0.1:${server.address().port}`, token: "none" })),
);
