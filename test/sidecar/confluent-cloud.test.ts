import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/cleanup";
import { flagService, inOrganization, when } from "../support/flag-service";
import { reply } from "../support/servers";
import { sidecarScript, startSidecar } from "../support/sidecar";
import { accounts, cloudSpec, confluentCloud, jwt, registry } from "../support/stand-ins";
import { becomes, grows } from "../support/wait";

const targeted = { launch: when(inOrganization(accounts.second.org), true, false) };

/** The sidecar, with a clock that goes forward by the milliseconds that are written to its stdin. */
function withMovableClock() {
  const path = join(scratchFolder(), "clock.cjs");
  writeFileSync(
    path,
    `process.stdin.on("data", (ms) => {
      const { now } = Date;
      Date.now = () => now() + Number(ms);
    });`,
  );
  return ["--require", path, sidecarScript];
}

async function start(flagValues = {}, script = undefined) {
  const [cloud, service] = [await confluentCloud(), await flagService(flagValues, targeted)];
  const env = { ...cloud.env, ...service.env, SIGNALBOX_CHECK_SECONDS: "0.02" };
  const sidecar = await startSidecar(env, [], script);
  const account = async () => (await sidecar.get("/feature-flags")).account?.userId;
  return { ...sidecar, cloud, service, account };
}

describe("Confluent Cloud", () => {
  it("goes through every row of the state table, with its legacy value", async () => {
    const { cloud, add, ok, status } = await start();
    const row = async (state, legacy) => {
      await becomes(async () => (await status("first")).ccloud.state, state);
      const { ccloud, authentication } = await status("first");
      assert.deepEqual(
        [authentication.status, authentication.user, authentication.errors],
        [legacy, ccloud.user, ccloud.errors],
      );
      assert.equal("errors" in ccloud, state === "FAILED" || state === "EXPIRED");
      return ccloud;
    };

    await add({ id: "first", type: "CCLOUD" });
    await row("NONE", "NO_TOKEN");

    const held = new Promise((resolve) => (cloud.answer = (...call) => resolve(call)));
    await ok("PUT", "/connections/first", cloudSpec("first"));
    await row("ATTEMPTING", "NO_TOKEN");

    const call = await held;
    (cloud.answer = cloud.normally)(...call);
    assert.deepEqual((await row("SUCCESS", "VALID_TOKEN")).user, {
      ...{ id: "u-first", username: "first@example.com", first_name: "Test", last_name: "User" },
      auth_type: "AUTH_TYPE_LOCAL",
    });

    cloud.logins.clear();
    assert.equal(
      (await row("EXPIRED", "INVALID_TOKEN")).errors.auth_status_check.is_transient,
      false,
    );

    await ok("PATCH", "/connections/first", { name: "A spec that has never connected" });
    assert.match(
      (await row("FAILED", "FAILED")).errors.sign_in.message,
      /credentials were refused/,
    );
  });

  it("takes a token's expiry from the token, and expires with it", async () => {
    const { cloud, child, add, reaches } = await start({}, withMovableClock());
    const exp = Math.floor(Date.now() / 1000) + 3600;
    const access_token = jwt({ exp, sub: "u-first" });
    cloud.logins.set(`Bearer ${access_token}`, "first");
    await add({ id: "c", type: "CCLOUD", ccloud_config: { credentials: { access_token } } });
    const { requires_authentication_at, user } = await reaches("c", "ccloud", "SUCCESS");
    assert.deepEqual(
      [requires_authentication_at, user.id],
      [new Date(exp * 1000).toISOString(), "u-first"],
    );
    child.stdin.write("3600000");
    assert.match(
      (await reaches("c", "ccloud", "EXPIRED")).errors.token_refresh.message,
      /has expired/,
    );
  });

  it("fails for an organization that the credentials do not have", async () => {
    const spec = cloudSpec("first");
    spec.ccloud_config.organization_id = accounts.second.org;
    const { ccloud } = await (await start()).tryOut(spec);
    assert.match(ccloud.errors.sign_in.message, /do not belong to the organization 2222/);
  });

  const failing = (cloud, path, status, headers) => (request, response) =>
    request.url.includes(path)
      ? reply(response, status, {}, headers)
      : cloud.normally(request, response);

  it("leaves out only the detail that it cannot read", async () => {
    const { cloud, tryOut } = await start();
    for (const [path, user] of [
      ["/users/", { id: "u-first", username: "u-first" }],
      ["/iam/", undefined],
    ]) {
      for (const status of [401, 403, 404, 429, 500, 200]) {
        cloud.answer = failing(cloud, status === 200 ? "/iam/" : path, status);
        const { ccloud } = await tryOut(cloudSpec("first"));
        assert.deepEqual(
          [ccloud.state, ccloud.user],
          ["SUCCESS", status === 200 ? undefined : user],
        );
      }
    }
  });

  it("keeps a known user through a transient failure of a detail, and honours its Retry-After", async () => {
    const { cloud, add, reaches, status, account } = await start();
    await add(cloudSpec("first"));
    const known = await reaches("first", "ccloud", "SUCCESS");
    for (const failure of [
      ["/users/", 503],
      ["/api-keys/", 503],
      ["/iam/", 429, { "retry-after": "600" }],
    ]) {
      cloud.answer = failing(cloud, ...failure);
      await grows(() => cloud.requests.length, 9);
      assert.deepEqual([(await status("first")).ccloud, await account()], [known, "u-first"]);
    }
    assert.ok(cloud.requests.slice(-5).every(({ url }) => url.startsWith("/org/")));
  });

  it("is sent nothing while it is paused, and resumes by itself", async () => {
    const { cloud, service, add, ok, refresh, reaches, account } = await start({
      "ide.ccloud.enable": false,
    });
    await add(cloudSpec("first"));
    await ok("POST", "/connections/first/check");
    assert.match((await reaches("first", "ccloud", "NONE")).message, /publisher has paused/);
    assert.equal(cloud.requests.length, 0);

    const set = (on) => service.set({ "ide.ccloud.enable": on }).then(refresh);
    await set(true);
    await reaches("first", "ccloud", "SUCCESS");
    await set(false);
    const clock = await registry();
    await add({ schema_registry: { uri: clock.url } });
    await grows(() => clock.requests.length, 2);
    const sent = cloud.requests.length;
    await grows(() => clock.requests.length, 10);
    assert.deepEqual([cloud.requests.length, await account()], [sent, "u-first"]);
  });
});

describe("The user context", () => {
  const { org, user, email } = accounts.second;

  it("begins with authentication and ends with deletion, and a targeted flag flips both ways", async () => {
    const { service, add, ok, flag, refresh, output } = await start();
    assert.equal(await flag("launch"), false);
    await add(cloudSpec("second"));
    await becomes(() => flag("launch"), true);
    const { kind, ...device } = service.contexts[0];
    assert.deepEqual(service.contexts.at(-1), {
      kind: "multi",
      device,
      user: {
        key: user,
        "user.resource_id": user,
        "org.resource_id": org,
        email,
        _meta: { privateAttributes: ["email"] },
      },
    });

    await ok("DELETE", "/connections/second");
    assert.equal(await flag("launch"), false);
    await refresh();
    assert.deepEqual(service.contexts.at(-1), { kind, ...device });
    assert.doesNotMatch(output.stderr, /example\.com|evalx/);
  });

  it("serves no value of a user who has signed out, in an outage or from a late reply", async () => {
    const { service, add, ok, flag, refresh } = await start();
    await add(cloudSpec("second"));
    await becomes(() => flag("launch"), true);
    const held = new Promise((resolve) => (service.answer = (_, response) => resolve(response)));
    const refreshed = refresh();
    const late = await held;
    service.answer = (_, response) => reply(response, 500, {});
    await ok("DELETE", "/connections/second");
    reply(late, 200, { launch: { value: true } });
    await Promise.all([refreshed, refresh()]);
    assert.equal(await flag("launch"), false);
  });

  it("does not, by ending, lift a pause that was published while it lasted", async () => {
    const { service, add, ok, flag, refresh } = await start({ "ide.ccloud.enable": true });
    await add(cloudSpec("second"));
    await becomes(() => flag("launch"), true);
    const values = { "ide.ccloud.enable": false };
    await service.set(values, targeted);
    await Promise.all([refresh(), ok("PUT", "/feature-flags/fallback", { values })]);
    await service.stop();
    await ok("DELETE", "/connections/second");
    assert.deepEqual([await flag("ide.ccloud.enable"), await flag("launch")], [false, false]);
  });

  it("outlasts a dry run, a transient failure and another connection, but not expiry", async () => {
    const { cloud, add, ok, tryOut, reaches, account } = await start();
    await tryOut(cloudSpec("first"));
    assert.equal(await account(), undefined);
    for (const key of ["second", "first"]) {
      await add(cloudSpec(key));
      await reaches(key, "ccloud", "SUCCESS");
    }
    await ok("DELETE", "/connections/first");
    await cloud.stop();
    await reaches("second", "ccloud", "FAILED");
    assert.equal(await account(), user);

    cloud.logins.clear();
    await cloud.start();
    await reaches("second", "ccloud", "EXPIRED");
    assert.equal(await account(), undefined);
  });
});
