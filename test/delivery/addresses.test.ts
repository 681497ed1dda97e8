import assert from "node:assert/strict";
import dns from "node:dns";
import net from "node:net";
import sinon from "sinon";
import { adopt } from "../support/adopter";
import { testClock } from "../support/clock";
import { faults } from "../support/faults";
import { listen } from "../support/servers";
import { rulesHost, rulesText } from "../support/sources";
import { becomes, eventually } from "../support/wait";

const KILL = "ide.global.enable";

describe("With a list of addresses in rulesUrl", () => {
  let clock;
  let first;
  let second;
  let options;
  beforeEach(async () => {
    first = await rulesHost({ [KILL]: true });
    second = await rulesHost({ [KILL]: true });
    options = { rulesUrl: [first.options.rulesUrl, second.options.rulesUrl] };
    clock = testClock({ isFrozen: true });
  });

  it("the second is not asked while the first answers", async () => {
    adopt(options);
    await clock.poll(first, 3);
    assert.equal(second.polls(), 0);
  });

  for (const name of ["refuses connections", "answers 404", "is a login page", "hangs"]) {
    it(`a kill comes from the second when the first ${name}`, async () => {
      await faults.find((fault) => fault.name === name).begin(first);
      second.set({ [KILL]: false });
      const { control } = adopt(options);
      await eventually(async () => {
        await clock.jump(1000);
        assert.deepEqual([control.state, control.health.state], ["disabled", "polling"]);
      });
    });
  }

  it("an older file at the first address does not lift a kill from the second", async () => {
    await first.stop();
    second.set({ [KILL]: false });
    const { control } = adopt(options);
    await clock.until(() => control.state === "disabled");
    await first.start();
    await clock.poll(first, 2);
    assert.equal(control.state, "disabled");
  });

  it("one host's ETag is not sent to the other", async () => {
    first.etag = '"same"';
    second.etag = '"same"';
    const { control } = adopt(options);
    await clock.poll(first);
    await first.stop();
    second.text = rulesText(2000, { [KILL]: false });
    await clock.poll(second);
    assert.equal(control.state, "disabled");
  });

  it("an address that asks for a rest gets it, while the other is polled", async () => {
    first.answer = (_, response) => response.writeHead(429, { "retry-after": "3000" }).end();
    adopt(options);
    await clock.poll(second, 4);
    assert.equal(first.polls(), 1);
  });

  it("an empty list, or one that holds a number, is refused by name", () => {
    for (const rulesUrl of [[], [first.options.rulesUrl, 7]]) {
      assert.throws(() => adopt({ rulesUrl }), { name: "TypeError", message: /rulesUrl/ });
    }
  });
});

describe("A host whose IPv6 address is dead, and whose handshake takes 400 ms,", () => {
  /** Loopback answers at once, so the delay is put into the handle that Node connects with. */
  async function slowNetwork() {
    const server = net.createServer();
    await listen(server);
    const tcp = Object.getPrototypeOf(server._handle);
    const { connect } = tcp;
    sinon.stub(tcp, "connect6").returns(0);
    sinon.stub(tcp, "connect").callsFake(function (...args) {
      setTimeout(() => this.fd === undefined || connect.apply(this, args), 400);
      return 0;
    });
  }

  const v4 = { address: "127.0.0.1", family: 4 };
  const v6 = { address: "::1", family: 6 };
  for (const addresses of [
    [v4, v6],
    [v6, v4],
  ]) {
    it(`delivers a kill when IPv${addresses[0].family} is listed first`, async () => {
      const host = await rulesHost({ [KILL]: false });
      await slowNetwork();
      sinon.stub(dns, "lookup").callsFake((_, { all }, done) => {
        const [{ address, family }] = addresses;
        setImmediate(() => (all ? done(null, addresses) : done(null, address, family)));
      });
      const { control } = adopt({ rulesUrl: `http://localhost:${host.port}/rules.json` });
      await becomes(() => control.state, "disabled");
    });
  }
});
