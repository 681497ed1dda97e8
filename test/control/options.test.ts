import assert from "node:assert/strict";
import { version } from "../../package.json";
import { serviceUrls } from "../../src/sources/launchdarkly/protocol";
import { adopt, patient, via } from "../support/adopter";
import { flagService, when } from "../support/flag-service";
import { becomes, grows } from "../support/wait";

describe("The library's options", () => {
  for (const [options, message] of [
    [{ catalog: undefined }, /catalog must be what defineCatalog returns/],
    [{ prefix: "" }, /prefix must be/],
    [{ clientSideId: "a", ofrepUrl: "http://127.0.0.1" }, /ofrepUrl and clientSideId each name/],
    [{ clientSideId: 7 }, /clientSideId must be a string/],
    [{ region: "europe" }, /region must be one of us, eu, federal/],
    [{ identity: "machine" }, /identity must be one of/],
    [{ waitMs: "0" }, /waitMs must be a number/],
    [{ waitMs: -1 }, /waitMs must be/],
    [{ pollSeconds: 0 }, /pollSeconds must be/],
    [{ publicKey: [] }, /publicKey must be/],
    [{ publicKey: "-----BEGIN PRIVATE KEY-----" }, /^(?!.*BEGIN).*publicKey must be/],
    [{ log: console.log }, /log must be/],
    [{ attributes: { "vscode.version": "1" } }, /attributes.vscode.version has a built-in name/],
    [{ attributes: { key: "mine" } }, /attributes.key has a built-in name/],
    [{ attributes: { plan: { paid: true } } }, /attributes.plan must be a string, a number/],
  ]) {
    it(`throws a TypeError with ${message}`, () => {
      assert.throws(() => adopt(options), { name: "TypeError", message });
    });
  }

  it("warns of an option that it does not know", () => {
    assert.deepEqual(adopt({ rulesURL: "https://example.com" }).problems(), [
      'warn: releaseControl: There is no option "rulesURL". Did you mean "rulesUrl"?',
    ]);
  });

  it("sends the device's attributes and the author's, with the library's version", async () => {
    const service = await flagService();
    const attributes = { plan: "paid", seats: 3, trial: false, languages: ["go"] };
    await adopt(via(service, { attributes }), { version: "1.99.02277" }).control.ready;
    await becomes(() => service.contexts.length, 1);
    const own = ["key", "os.name", "os.version", "os.type", "rollout.bucket"];
    assert.deepEqual(service.contexts[0], {
      ...Object.fromEntries(own.map((name) => [name, service.contexts[0][name]])),
      ...{ kind: "device", anonymous: true, "os.arch": process.arch, ...attributes },
      "vscode.extension.channel": "release",
      "vscode.extension.version": "1.0.0",
      "vscode.version": "1.99.2277",
      ...{ "vscode.app": "Stand-in", "vscode.remote": "none", "vscode.language": "en" },
    });
    for (const { headers } of service.requests) {
      assert.equal(headers["user-agent"], `signalbox/${version}`);
    }
  });

  for (const [identity, keys] of [
    [undefined, 2],
    ["install", 1],
  ]) {
    it(`has ${keys} for two starts with the identity ${identity}`, async () => {
      const service = await flagService();
      const first = adopt(via(service, { identity }));
      await becomes(() => service.contexts.length, 1);
      adopt(via(service, { identity }), { storage: first.storage });
      await becomes(() => service.contexts.length, 2);
      assert.equal(new Set(service.contexts.map(({ key }) => key)).size, keys);
    });
  }

  it("knows each region's three hosts, and a base URL beats them", () => {
    const hosts = (service) => Object.values(serviceUrls(service)).join(" ");
    const at = (domain) =>
      `https://clientsdk.${domain} https://clientstream.${domain} https://events.${domain}`;
    assert.deepEqual(
      [undefined, "us", "eu", "federal"].map((region) => hosts({ region })),
      ["launchdarkly.com", "launchdarkly.com", "eu.launchdarkly.com", "launchdarkly.us"].map(at),
    );
    assert.equal(hosts({ region: "eu", baseUrl: "http://r/" }), "http://r http://r http://r");
  });
});

describe("The library's members", () => {
  it("throw for a key that is not declared, and name the nearest", () => {
    const { control } = adopt({});
    for (const [call, message] of [
      [() => control.flag("greting"), 'There is no flag "greting". Did you mean "greeting"?'],
      [() => control.experiment("greting"), /"greeting"/],
      [() => control.isEnabled("riksy"), /no feature "riksy". Did you mean "risky"/],
      [() => control.isFeatureActive("draft"), /no toggle "draft". Did you mean "Draft"/],
      [() => control.explain("frash"), /"fresh"/],
      [() => control.whileEnabled(() => {}, "riksy"), /"risky"/],
      [() => control.command("hello.x", () => {}, "riksy"), /"risky"/],
      [() => control.identify({ email: "a@example.com" }), /identify: key must be/],
    ]) {
      assert.throws(call, { name: "TypeError", message });
    }
  });

  it("have an onDidChange that takes thisArg and disposables", async () => {
    const { control } = adopt({});
    const [self, disposables] = [{ heard: 0 }, []];
    const listener = function () {
      this.heard++;
    };
    const subscription = control.onDidChange(listener, self, disposables);
    await control.ready;
    assert.deepEqual([self.heard, disposables], [1, [subscription]]);
  });

  it("evaluate for a user, but never the kill switch, and forget them at sign-out", async () => {
    const inOrg = { contextKind: "user", attribute: "organization", op: "in", values: ["acme"] };
    const flags = {
      greeting: when(inOrg, "acme's", "all's"),
      "ide.global.enable": when(inOrg, false, true),
    };
    const service = await flagService({}, flags);
    const { control } = adopt(via(service));
    const user = { key: "foobar", email: "a@example.com", organization: "acme" };
    control.identify({ ...user, attributes: { plan: "paid" }, token: "not for the service" });
    await becomes(() => control.flag("greeting"), "acme's");
    assert.deepEqual(
      [control.state, control.explain("fresh")],
      ["enabled", { value: true, source: "allowlist" }],
    );
    assert.deepEqual(service.contexts.find(({ user }) => user).user, {
      ...user,
      plan: "paid",
      _meta: { privateAttributes: ["email"] },
    });

    await service.set({}, { ...flags, greeting: when(inOrg, "pushed", "all's") });
    await becomes(() => control.flag("greeting"), "pushed");
    await service.stop();
    control.identify(undefined);
    assert.deepEqual([control.flag("greeting"), control.isEnabled("fresh")], ["all's", false]);
  });

  it("tell the user once of a start that fails, by the manifest's name, with Show Log", async () => {
    const service = await flagService({ "ide.global.enable": true });
    const { control, toasts, told, problems, opened } = adopt(via(service));
    control.whileEnabled(() => Promise.reject(new Error("No server.")));
    await becomes(told, ["error: A part of hello could not start. No server."]);
    toasts[0].press("Show Log");
    for (const on of [false, true]) {
      await service.set({ "ide.global.enable": on });
      await becomes(() => control.state === "enabled", on);
    }
    await becomes(() => problems().filter((line) => /No server\.\n +at /.test(line)).length, 2);
    assert.deepEqual(
      [told().filter((text) => text.includes("could not")).length, opened],
      [1, ["log"]],
    );
  });

  it("only log a start that rejects after its scope has ended", async () => {
    const { control, told, problems } = adopt({});
    control.whileEnabled(
      ({ signal }) =>
        new Promise((_, reject) => (signal.onabort = () => reject(new Error("Cut off.")))),
    );
    await control.ready;
    await control.dispose();
    assert.match(problems().join(), /Cut off/);
    assert.deepEqual(told(), []);
  });
});

describe("The setting remoteFlags", () => {
  it("stops every request at once, keeps what is remembered, and resumes", async () => {
    const service = await flagService({ greeting: "hi", "ide.features.blocked": ["risky"] });
    const { control, configure, storage } = adopt(via(service, { pollSeconds: 0.02 }));
    await becomes(() => control.health.state, "streaming");
    configure({ "hello.remoteFlags": false });
    await becomes(() => service.requests.filter(({ isOpen }) => isOpen), []);
    control.identify({ key: "someone" });

    const quiet = adopt(via(service, { pollSeconds: 0.02 }), {
      storage,
      settings: { "hello.remoteFlags": false },
    });
    await becomes(() => quiet.control.flag("greeting"), "hi");
    const before = service.requests.length;
    // Another extension's polls are the clock.
    const other = await flagService();
    adopt(via(other, { pollSeconds: 0.02 }));
    await grows(other.polls, 5);
    assert.equal(service.requests.length, before);
    for (const each of [control, quiet.control]) {
      assert.deepEqual(
        [each.state, each.isEnabled("risky"), each.health.state],
        ["enabled", false, "off"],
      );
    }

    await service.set({ greeting: "again" });
    configure({ "hello.remoteFlags": true });
    await becomes(() => [control.flag("greeting"), control.health.state], ["again", "streaming"]);
  });

  it("is not a workspace's to set, and neither is rulesUrl", async () => {
    const service = await flagService({ "ide.global.enable": false });
    const workspace = { "hello.remoteFlags": false, "hello.rulesUrl": `${service.url}/rules.json` };
    assert.equal(await adopt(via(service, patient), { workspace }).control.ready, "disabled");
    assert.ok(service.requests.every(({ url }) => url.includes("/ide/")));
  });
});
