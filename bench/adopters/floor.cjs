const http = require("node:http");
module.exports = (context, baseUrl) =>
  new Promise((resolve) => {
    const c = Buffer.from(JSON.stringify({ kind: "device", key: "k" })).toString("base64url");
    http.get(`${baseUrl}/sdk/evalx/id/contexts/${c}`, (r) => {
      let t = "";
      r.on("data", (d) => (t += d)).on("end", () => resolve(JSON.parse(t).greeting.value));
    });
  });
