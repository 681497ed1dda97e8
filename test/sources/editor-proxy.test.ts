import assert from "node:assert/strict";
import http from "node:http";
import https from "node:https";
import sinon from "sinon";
import { adopt } from "../support/adopter";
import { everySource } from "../support/sources";
import { becomes } from "../support/wait";

// VS Code applies the user's proxy by replacing `request` on these two modules.
describe("A patch of Node's request, as VS Code makes,", () => {
  for (const [name, start] of Object.entries(everySource)) {
    for (const [scheme, module] of Object.entries({ http, https })) {
      it(`carries every ${scheme} request to ${name}`, async () => {
        const source = await start({ greeting: "hi", "ide.global.enable": true });
        const send = http.request;
        sinon.replace(module, "request", (url, options, onResponse) => {
          if (new URL(url).host !== source.address) return send(url, options, onResponse);
          const headers = { ...options.headers, via: "patch" };
          const request = send(String(url).replace("https:", "http:"), { ...options, headers });
          // The stand-in has no TLS, and an answer without it would be taken for a proxy's refusal.
          return request.on("socket", (socket) => (socket.encrypted = true));
        });
        const options = JSON.parse(JSON.stringify(source.options).replace("http:", `${scheme}:`));
        const { control } = adopt(options, { telemetry: true });
        await becomes(() => control.flag("greeting"), "hi");
        if (options.clientSideId) {
          await becomes(() => control.health.state, "streaming");
          control.track("clicked");
          await control.dispose();
          await becomes(() => source.events.length, 1);
        }
        assert.deepEqual(
          [...new Set(source.requests.map(({ headers }) => headers.via))],
          ["patch"],
        );
      });
    }
  }
});
