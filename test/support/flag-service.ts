import assert from "node:assert/strict";
import http from "node:http";
import { defineCatalog } from "../../src/core/definitions";
import { parseFlagFile } from "../../src/cli/flag-file/read";
import { startFlagServer } from "../../src/cli/serve/flag-server";
import { defer } from "./cleanup";
import { httpServer } from "./servers";

function parse(file) {
  // No flag is declared, so that a test can serve a value of the wrong type.
  const anything = { ...defineCatalog({}), flags: {} };
  const { rules, remarks } = parseFlagFile("test", Buffer.from(JSON.stringify(file)), anything);
  assert.ok(rules, remarks.join("\n"));
  return rules;
}

/** A flag that is `matching` where the clause holds, and `otherwise` elsewhere. */
export function when(clause, matching, otherwise) {
  return { variations: [otherwise, matching], rules: [{ variation: 1, clauses: [clause] }] };
}

export function versionBelow(version) {
  const attribute = "vscode.extension.version";
  return { contextKind: "device", attribute, op: "semVerLessThan", values: [version] };
}

export function inOrganization(id) {
  return { contextKind: "user", attribute: "org.resource_id", op: "in", values: [id] };
}

/**
 * The real flag server, with LaunchDarkly's evaluator, behind a front that can misbehave. Replace
 * `answer` to break it, and call `heal` to mend it.
 */
export async function flagService(flagValues = {}, flags = {}, tls = undefined) {
  const events = [];
  const contexts = [];
  const onEvent = (event) => events.push(event);
  const real = await startFlagServer(parse({ flagValues, flags }), { port: 0, onEvent });
  defer(real.dispose);

  function forward({ method, url, body }, response) {
    const path = url.slice(url.search(/\/(sdk|eval|events|ofrep)\//));
    const encoded = /\/contexts\/([\w-]+)/.exec(path)?.[1];
    if (encoded) contexts.push(JSON.parse(Buffer.from(encoded, "base64url").toString()));
    const onward = http.request(real.url + path, { method, agent: false }, (answer) => {
      response.writeHead(answer.statusCode, { "content-type": answer.headers["content-type"] });
      answer.pipe(response);
    });
    onward.on("error", () => response.destroy()).end(body);
    response.on("close", () => onward.destroy());
  }

  const front = await httpServer(forward, tls);
  return Object.assign(front, {
    events,
    /** Of each poll that reached the evaluator. */
    contexts,
    forward,
    /** The real server, with no front. */
    direct: real.url,
    stopDirect: real.dispose,
    env: { SIGNALBOX_LD_CLIENT_ID: "ide", SIGNALBOX_LD_BASE_URL: front.url },
    polls: () => front.requests.filter(({ url }) => url.includes("/sdk/evalx/")).length,
    set: (flagValues, flags = {}) => real.publish(parse({ flagValues, flags })),
    heal: () => (front.answer = forward),
  });
}
