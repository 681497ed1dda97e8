import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { root } from "../support/cleanup";
import { cli } from "../support/command";
import { reply } from "../support/servers";
import { runNode } from "../support/sidecar";
import { extension } from "./plain-file";

const workflow = parse(readFileSync(join(root, "examples/recipes/publish-rules.yml"), "utf8"));
const KILL = "disable:\n  - versions: 1.4.0\n";

/** Runs the job in a fresh checkout. The loopback host stands in for Pages and its deployment. */
async function runJob({ checkout, pem }, flags) {
  const { cwd, upload } = checkout(flags, {});
  const ran = [];
  for (const { run = "", uses = "", env = {} } of workflow.jobs.publish.steps) {
    if (uses.startsWith("actions/deploy-pages")) upload();
    const [, line] = /^npx signalbox (.*)/.exec(run) ?? [];
    if (!line) continue;
    const secrets = Object.entries(env).map(([name, value]) => [
      name,
      value.replace("${{ secrets.SIGNALBOX_PRIVATE_KEY }}", pem),
    ]);
    const args = line.split(" ");
    const { exited, output } = runNode([cli, ...args], Object.fromEntries(secrets), { cwd });
    ran.push(args[0]);
    if ((await exited) !== 0) return { ran, failure: output.stderr };
  }
  return { ran };
}

describe("The manual's CI job", () => {
  it("can be run by hand, publishes for the first time, and ends with verify", async () => {
    assert.ok("workflow_dispatch" in workflow.on);
    assert.deepEqual(await runJob(await extension(""), KILL), { ran: ["publish", "verify"] });
  });

  it("fails when the live file's host answers 429", async () => {
    const hello = await extension("");
    hello.host.answer = (_, response) => reply(response, 429, {});
    const { ran, failure } = await runJob(hello, KILL);
    assert.deepEqual(ran, ["publish"]);
    assert.match(failure, /HTTP 429/);
  });

  it("follows a redirect to the live file, and checks against it", async () => {
    const hello = await extension("");
    const serve = hello.host.answer;
    hello.host.answer = (request, response) =>
      request.url === "/rules.json"
        ? response.writeHead(301, { location: "/moved.json" }).end()
        : serve({ ...request, url: "/rules.json" }, response);
    assert.deepEqual(await runJob(hello, KILL), { ran: ["publish", "verify"] });
    assert.match((await runJob(hello, "disable:\n")).failure, /would lift a kill/);
  });
});
