import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import sinon from "sinon";
import { SidecarClient } from "../../src/app/sidecar/client";
import { spawnSidecar } from "../../src/app/sidecar/process";
import { Supervisor, supervisorTiming } from "../../src/app/sidecar/supervisor";
import { cleanEnvironment, defer, scratchFolder } from "../support/cleanup";
import { recordingLog } from "../support/log";
import { holds } from "../support/seeded";
import { sidecarScript } from "../support/sidecar";
import { becomes } from "../support/wait";

describe("The supervisor, with real processes", () => {
  function supervise(script, env = {}) {
    const children = [];
    const log = recordingLog();
    const supervisor = new Supervisor({
      spawn: async () =>
        children[children.push(spawnSidecar(script, cleanEnvironment(env), log)) - 1],
      connect: async () => {},
      probe: (handshake, signal) => new SidecarClient(handshake, signal).call("health", { signal }),
      log,
      timing: { ...supervisorTiming, firstRetryMs: 1, probeEveryMs: 10, probeTimeoutMs: 500 },
    });
    const running = supervisor.start();
    defer(() => Promise.all([running.dispose(), ...children.map(({ exited }) => exited)]));
    return { supervisor, children, log };
  }

  function script(source) {
    const path = join(scratchFolder(), "sidecar.js");
    writeFileSync(path, source);
    return path;
  }

  it("stays down after five quick failures, with the cause, and tries again when asked", async () => {
    const { supervisor, children } = supervise(sidecarScript, { SIGNALBOX_CHECK_SECONDS: "soon" });
    await becomes(() => supervisor.state.kind, "failed");
    assert.match(supervisor.state.cause, /code 2\. SIGNALBOX_CHECK_SECONDS must be a number/);
    assert.equal(children.length, 5);
    supervisor.restart();
    await becomes(() => [supervisor.state.kind, children.length], ["failed", 10]);
  });

  it("starts it whatever a debugger has left in the environment", async () => {
    const left = { NODE_OPTIONS: "--require /gone.js", VSCODE_INSPECTOR_OPTIONS: "{" };
    const { supervisor, children } = supervise(sidecarScript, left);
    await becomes(() => [supervisor.state.kind, children.length], ["running", 1]);
  });

  it("names the cause of a crash that comes before the sidecar's own code", async () => {
    const { supervisor } = supervise(join(scratchFolder(), "missing.js"));
    await becomes(() => supervisor.state.cause, /Cannot find module/);
  });

  it("replaces a process that stops answering, even one that ignores SIGTERM", async () => {
    const freezes = `let probes = 0;
      require("node:diagnostics_channel").subscribe("http.server.request.start", () => {
        if (++probes === 3) for (;;);
      });
      require(${JSON.stringify(sidecarScript)});`;
    const { children, log } = supervise(script(freezes));
    await becomes(() => children.length, 2);
    assert.equal(log.problems[0], "The sidecar stopped. It stopped answering.");
  });
});

describe("The supervisor, in any order of events", () => {
  it("never has two processes, and ends as it was last told to", () => {
    const step = fc.oneof(fc.constantFrom("start", "stop", "restart", "crash"), fc.nat(400));
    const clock = sinon.useFakeTimers();
    const later = (ms, value) => new Promise((resolve) => setTimeout(resolve, ms, value));

    const property = fc.asyncProperty(fc.array(step, { maxLength: 40 }), async (story) => {
      const alive = new Set();
      let most = 0;
      async function spawn() {
        await later(5);
        const child = { handshake: later(50, {}), stop: () => void later(20).then(child.exit) };
        child.exited = new Promise((resolve) => (child.exit = resolve)).then(
          () => (alive.delete(child), "Gone."),
        );
        most = Math.max(most, alive.add(child).size);
        return child;
      }
      const answer = () => later(5);
      const supervisor = new Supervisor({
        spawn,
        connect: answer,
        probe: answer,
        log: recordingLog(),
        timing: supervisorTiming,
      });

      let running;
      const actions = {
        start: () => (running ??= supervisor.start()),
        stop: () => (running = running?.dispose()),
        restart: () => supervisor.restart(),
        crash: () => alive.forEach((child) => child.exit()),
      };
      for (const next of story) {
        if (typeof next === "number") await clock.tickAsync(next);
        else actions[next]();
      }
      await clock.tickAsync(10_000);
      assert.ok(most <= 1);
      assert.deepEqual(
        [supervisor.state.kind, alive.size],
        running ? ["running", 1] : ["stopped", 0],
      );
      actions.stop();
      await clock.tickAsync(20_000);
      assert.deepEqual([alive.size, clock.countTimers()], [0, 0]);
    });
    return holds(property, 200);
  });
});
