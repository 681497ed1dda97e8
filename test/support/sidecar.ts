import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import http from "node:http";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text as readText } from "node:stream/consumers";
import { createParser } from "eventsource-parser";
import { cleanEnvironment, defer, root } from "./cleanup";
import { holdAgainstOpenApi } from "./openapi";
import { closedPort } from "./servers";
import { becomes } from "./wait";

export const sidecarScript = join(root, "dist", "sidecar.js");

/** A part's one error, whichever step it is from. */
export const causeIn = ({ errors }) => Object.values(errors ?? {})[0];

/** Runs a script until the scope ends. `output` is what it has printed so far. */
export function runNode(args, env = {}, options = {}) {
  const child = spawn(process.execPath, args, { env: cleanEnvironment(env), ...options });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  }
  const exited = once(child, "close").then(([code]) => code);
  defer(async () => {
    child.kill();
    await exited;
  });
  return { child, output, exited };
}

/** The built sidecar. Unless a test gives other addresses, its own lead nowhere. */
export async function startSidecar(env = {}, args = [], script = [sidecarScript]) {
  const { url } = await closedPort();
  const nowhere = { SIGNALBOX_LD_BASE_URL: url, SIGNALBOX_CCLOUD_URL: url };
  const running = runNode([...script, ...args], { ...nowhere, ...env });
  const line = await Promise.race([
    once(createInterface(running.child.stdout), "line"),
    running.exited,
  ]);
  assert.ok(Array.isArray(line), `The sidecar exited: ${running.output.stderr}`);
  return { ...running, ...sidecarClient(JSON.parse(line[0])) };
}

// The sidecar closes an idle connection after five seconds. A test that has been busy for that long,
// as with making keys, would not have noticed, and would send its next request into it.
const NOT_KEPT = { connection: "close" };

/** Every reply is held against the OpenAPI document, and kept in `transcript`. */
export function sidecarClient({ url, token }) {
  const transcript = [];
  const authorization = `Bearer ${token}`;

  async function call(method, path, json, given = { authorization }) {
    const headers = { ...NOT_KEPT, ...given };
    const body = typeof json === "string" ? json : JSON.stringify(json);
    const response = await fetch(`${url}/gateway/v1${path}`, { method, headers, body });
    const text = await response.text();
    transcript.push(text);
    const { status } = response;
    const answer = { status, headers: response.headers, body: text ? JSON.parse(text) : undefined };
    holdAgainstOpenApi(method, `/gateway/v1${path}`, body, answer);
    return answer;
  }

  async function ok(method, path, json) {
    const { status, body } = await call(method, path, json);
    assert.ok(status < 300, `${method} ${path}: ${JSON.stringify(body)}`);
    return body;
  }

  /** A cluster resource. Not by `fetch`, which would tidy the path before the sidecar saw it. */
  async function resource(id, path, method = "GET") {
    const headers = { ...NOT_KEPT, authorization, ...(id && { "x-connection-id": id }) };
    const [response] = await once(http.request(url, { path, method, headers }).end(), "response");
    const text = await readText(response);
    transcript.push(text);
    const answer = { status: response.statusCode, headers: response.headers, text };
    if (/json/.test(response.headers["content-type"])) answer.body = JSON.parse(text);
    if (path.startsWith("/kafka/")) holdAgainstOpenApi(method, path, undefined, answer);
    return answer;
  }

  async function events() {
    const received = [];
    const onEvent = ({ event, data }) => {
      transcript.push(data);
      received.push({ name: event, body: JSON.parse(data) });
    };
    const request = http.get(`${url}/gateway/v1/events`, { headers: { authorization } });
    defer(() => request.destroy());
    const [response] = await once(request, "response");
    response
      .setEncoding("utf8")
      .on("data", createParser({ onEvent }).feed)
      .on("error", () => {});
    await becomes(() => received.length >= 3, true);
    return received;
  }

  const status = async (id) => (await ok("GET", `/connections/${id}`)).status;
  return {
    ...{ url, token, transcript, call, ok, resource, events, status },
    graphql: (query, variables) => ok("POST", "/graphql", { query, variables }),
    get: (path) => ok("GET", path),
    flag: (key) => ok("GET", `/feature-flags/${encodeURIComponent(key)}/value`),
    refresh: () => ok("POST", "/feature-flags/refresh"),
    add: (spec) => ok("POST", "/connections", { name: "Test", type: "DIRECT", ...spec }),
    tryOut: async (spec) =>
      (await ok("POST", "/connections?dry_run=true", { name: "Test", type: "DIRECT", ...spec }))
        .status,
    async reaches(id, part, state, limitMs) {
      await becomes(async () => (await status(id))[part].state, state, limitMs);
      return (await status(id))[part];
    },
  };
}
