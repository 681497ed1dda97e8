import assert from "node:assert/strict";
import { version } from "../../package.json";
import { runNode, sidecarScript, startSidecar } from "../support/sidecar";

describe("The sidecar's process", () => {
  it("prints one line, with a 256-bit token that appears nowhere else", async () => {
    const { output, url, token, get, transcript } = await startSidecar();
    for (const path of ["", "/live", "/ready", "/started"]) {
      assert.deepEqual(await get(`/health${path}`), { status: "UP", checks: [] });
    }
    assert.deepEqual(await get("/version"), { version });
    await get("/feature-flags");
    assert.equal(output.stdout, `${JSON.stringify({ url, token })}\n`);
    assert.match(token, /^[\da-f]{64}$/);
    assert.ok(!(output.stderr + transcript).includes(token));
    assert.notEqual((await startSidecar()).token, token);
  });

  it("exits when its stdin closes, if it was asked to", async () => {
    const [asked, other] = [
      await startSidecar({}, ["--exit-on-stdin-close"]),
      await startSidecar(),
    ];
    for (const { child } of [other, asked]) child.stdin.end();
    assert.equal(await asked.exited, 0);
    assert.equal((await other.get("/health/live")).status, "UP");
  });

  it("exits cleanly on SIGTERM, with a stream open", async () => {
    const { child, exited, events } = await startSidecar();
    await events();
    child.kill("SIGTERM");
    // Windows has no signals: it ends the process outright.
    assert.equal(await exited, process.platform === "win32" ? null : 0);
  });

  for (const [name, value] of Object.entries({
    SIGNALBOX_POLL_SECONDS: "0",
    SIGNALBOX_CHECK_SECONDS: "15s",
    SIGNALBOX_LD_BASE_URL: "relay.example.com",
    SIGNALBOX_LD_CLIENT_ID: "a/b",
    SIGNALBOX_CHANNEL: "beta",
    SIGNALBOX_ROLLOUT_BUCKET: "100",
  })) {
    it(`exits with 2 and one line for ${name}=${value}`, async () => {
      const { exited, output } = runNode([sidecarScript], { [name]: value });
      assert.equal(await exited, 2);
      assert.match(output.stderr, new RegExp(`^\\[error\\] ${name} must .*\n$`));
    });
  }

  it("answers 401 before it looks at anything else, and sends no CORS header", async () => {
    const { call, token } = await startSidecar();
    for (const headers of [
      {},
      { authorization: `Bearer ${"0".repeat(64)}` },
      { authorization: token },
      { authorization: `Bearer ${token}0` },
      { authorization: `Bearer ${token.slice(0, -1)}` },
    ]) {
      for (const [method, path] of [
        ["GET", "/feature-flags/ide.global.enable/value"],
        ["GET", "/events"],
        ["OPTIONS", "/nowhere"],
      ]) {
        const answer = await call(method, path, undefined, {
          ...headers,
          origin: "https://example.com",
        });
        assert.deepEqual(
          [answer.status, answer.body.status, answer.body.code],
          [401, "401", "unauthorized"],
        );
        assert.equal(answer.headers.get("access-control-allow-origin"), null);
      }
    }
  });

  it("refuses a bad request with its cause, and goes on", async () => {
    const { call } = await startSidecar();
    for (const [method, path, body, status, cause] of [
      ["GET", "/nowhere", undefined, 404, /no such route/],
      ["GET", "/connections/%E0%A4%A", undefined, 404, /no such route/],
      ["POST", "/connections", "{", 400, /not valid JSON/],
      ["POST", "/connections", "[]", 400, /must be an object/],
      ["POST", "/connections", "[".repeat(5000) + "]".repeat(5000), 400, /128 levels/],
      ["POST", "/connections", " ".repeat(2 ** 20 + 1), 413, /1 MiB/],
    ]) {
      const answer = await call(method, path, body);
      assert.equal(answer.status, status);
      assert.match(answer.body.errors[0].detail, cause);
    }
  });
});
