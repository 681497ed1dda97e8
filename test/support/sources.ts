import { via } from "./adopter";
import { flagService } from "./flag-service";
import { httpServer } from "./servers";

/** The text of an unsigned rules file, for a test that needs no `publish`. */
export function rulesText(sequence, flagValues, flags = {}) {
  const fixed = Object.entries(flagValues).map(([key, value]) => [key, { variations: [value] }]);
  const whole = [...fixed, ...Object.entries(flags)].map(([key, flag]) => [
    key,
    { on: true, fallthrough: { variation: 0 }, ...flag },
  ]);
  return JSON.stringify({ format: 1, sequence, flags: Object.fromEntries(whole), segments: {} });
}

/** A host of one unsigned rules file. A test may replace its `text`, its `etag` and its clock. */
export async function rulesHost(flagValues = {}, flags = {}) {
  let sequence = 1000;
  function serve({ headers }, response) {
    const etag = host.etag ?? `"${JSON.parse(host.text).sequence}"`;
    const status = headers["if-none-match"] === etag ? 304 : 200;
    response.writeHead(status, { etag, date: new Date(host.now()).toUTCString() }).end(host.text);
  }
  const host = await httpServer(serve);
  return Object.assign(host, {
    options: { rulesUrl: `${host.url}/rules.json` },
    text: rulesText(sequence, flagValues, flags),
    now: () => Date.now(),
    polls: () => host.requests.length,
    set: (values, rules) => (host.text = rulesText(++sequence, values, rules)),
    serve,
    heal: () => (host.answer = serve),
  });
}

async function launchDarkly(flagValues, flags) {
  const service = await flagService(flagValues, flags);
  return Object.assign(service, { options: via(service) });
}

async function ofrep(flagValues, flags) {
  const service = await flagService(flagValues, flags);
  const polls = () => service.requests.filter(({ method }) => method === "POST").length;
  return Object.assign(service, { options: { ofrepUrl: service.url }, polls });
}

/** Each starts a server, with the `options` that follow it and a `set` that changes its flags. */
export const everySource = {
  LaunchDarkly: launchDarkly,
  "an OFREP server": ofrep,
  "a rules file": rulesHost,
};
