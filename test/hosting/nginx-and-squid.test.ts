import assert from "node:assert/strict";
import { once } from "node:events";
import { statSync, utimesSync } from "node:fs";
import http from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { HttpProxyAgent } from "http-proxy-agent";
import sinon from "sinon";
import { adopt } from "../support/adopter";
import { testClock } from "../support/clock";
import { versionBelow, when } from "../support/flag-service";
import { publisher } from "../support/static-host";
import { nginx, squid } from "./servers";

const DAY = 86_400_000;

/** A publisher whose file nginx serves, and an install that reaches it through Squid or directly. */
async function chain({ isProxied }) {
  const site = await publisher();
  const origin = await nginx(site.folder);
  const agent = isProxied ? new HttpProxyAgent(await squid(origin)) : undefined;
  const rulesUrl = `${origin}/rules.json`;
  const file = join(site.folder, "rules.json");

  async function killBelow(version, time) {
    await site.publish({}, { "ide.global.enable": when(versionBelow(version), false, true) });
    utimesSync(file, time, time);
    return statSync(file).size;
  }

  /** What a client gets that knows nothing of caches. */
  async function plainGet(headers = {}) {
    const [response] = await once(http.get(rulesUrl, { agent, headers }), "response");
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }

  function install() {
    let polls = 0;
    const send = http.request;
    // This is how VS Code applies the user's proxy.
    sinon.stub(http, "request").callsFake((url, options) => {
      polls++;
      return send(url, { ...options, agent });
    });
    const clock = testClock({ isFrozen: true });
    const open = (storage) => adopt({ rulesUrl, publicKey: site.publicKey }, { storage });
    return { clock, open, polls: () => polls };
  }
  return { killBelow, plainGet, install };
}

describe("A published kill", () => {
  const monthAgo = new Date(Date.now() - 30 * DAY);

  it("lands at the next poll through a Squid that holds the month-old file", async () => {
    const { killBelow, plainGet, install } = await chain({ isProxied: true });
    await killBelow("0.0.0", monthAgo);
    const before = await plainGet();
    const host = install();
    const { control } = host.open();
    await host.clock.until(() => control.health.state === "polling");
    await host.clock.poll(host);

    await killBelow("2.0.0", new Date());
    assert.equal((await plainGet()).body, before.body, "Squid should be serving the old file.");
    await host.clock.poll(host);
    assert.equal(control.state, "disabled");
  });

  for (const [route, isProxied] of [
    ["from nginx", false],
    ["from nginx through Squid", true],
  ]) {
    describe(`that changes one digit, and keeps the file's size and time, lands ${route}`, () => {
      async function killUnseen() {
        const { killBelow, plainGet, install } = await chain({ isProxied });
        const size = await killBelow("0.0.0", monthAgo);
        const before = await plainGet();
        const host = install();
        const window = host.open();
        await host.clock.until(() => window.control.health.state === "polling");

        assert.equal(await killBelow("2.0.0", monthAgo), size);
        const { etag } = before.headers;
        const check = await plainGet({ "if-none-match": etag, "cache-control": "max-age=0" });
        // nginx answers 304. Squid passes that on, or answers with its own copy.
        const isUnseen = check.status === 304 || check.body === before.body;
        assert.ok(isUnseen, "A conditional request should not see the change.");
        assert.equal(window.control.state, "enabled");
        return { host, window };
      }

      it("within twelve polls of a running window", async () => {
        const { host, window } = await killUnseen();
        await host.clock.poll(host, 12);
        assert.equal(window.control.state, "disabled");
      });

      it("at the first poll of the next start", async () => {
        const { host, window } = await killUnseen();
        await window.close();
        const { control } = host.open(window.storage);
        await host.clock.until(() => host.polls() === 2);
        assert.equal(control.state, "disabled");
      });
    });
  }
});
