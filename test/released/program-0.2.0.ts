// A program written against 0.2.0. It uses every export, option and member that 0.2.0 added, and
// must compile and run unchanged for ever.
import {
  defineCatalog,
  type Explanation,
  type Health,
  releaseControl,
  type ReleaseControlOptions,
  type User,
} from "signalbox";
import { createTestControl } from "signalbox/testing";
import type * as vscode from "vscode";

const about = { description: "For a test.", maintainer: "tests" };

const catalog = defineCatalog({
  flags: { greeting: { ...about, default: "Hello" } },
  features: {
    risky: { ...about, stage: "release", live: true },
    invited: { ...about, stage: "off", live: true, enabledUserHashes: ["bf9cf968"] },
  },
});
type Options = ReleaseControlOptions<typeof catalog>;

const healthStates: Health["state"][] = [
  "streaming",
  "polling",
  "remembered",
  "unreachable",
  "off",
  "not_configured",
];
const regions: Options["region"][] = ["us", "eu", "federal"];
const identities: Options["identity"][] = ["activation", "install"];

const user: User = {
  key: "foobar",
  email: "a@example.com",
  organization: "example",
  attributes: { plan: "paid" },
};

export function sources(service: string, rulesUrl: string, publicKey: string): Partial<Options>[] {
  return [
    { clientSideId: "id", baseUrl: service, region: regions[1] },
    { ofrepUrl: service },
    { rulesUrl, publicKey },
    { rulesUrl, publicKey: [publicKey] },
  ];
}

export async function inEditor(context: vscode.ExtensionContext, source: Partial<Options>) {
  const story: unknown[] = [];
  const quiet = (_: string) => undefined;
  const control = releaseControl(context, {
    ...source,
    catalog,
    prefix: "released",
    identity: identities[1],
    attributes: { plan: "paid", seats: 3, trial: false, languages: ["go"] },
    waitMs: 60_000,
    pollSeconds: 90.5,
    log: { debug: quiet, info: quiet, warn: quiet, error: quiet, show: () => undefined },
  });
  const event: vscode.Event<void> = control.onDidChange;
  const disposables: vscode.Disposable[] = [];
  event(() => undefined, undefined, disposables);

  control.whileEnabled((scope) => {
    scope.add({ [Symbol.dispose]: () => void story.push("symbol") });
    scope.add({ [Symbol.asyncDispose]: async () => void story.push("async symbol") });
    return { dispose: () => story.push("returned") };
  });
  control.whileEnabled(() => story.push("blocked"), "risky");
  await control.ready;

  const { value, source: origin, at }: Explanation<string> = control.explain("greeting");
  story.push([value, origin, typeof at], control.explain("risky").source);
  const { state, message, answeredAt }: Health = control.health;
  story.push([healthStates.indexOf(state) < 2, typeof (message ?? ""), typeof answeredAt]);
  control.identify(user);
  story.push(control.explain("invited").value satisfies boolean);
  control.identify(undefined);
  await (control.dispose() satisfies Promise<void>);
  return [...story, disposables.length];
}

export async function underTest() {
  const { control } = createTestControl(catalog);
  const story: unknown[] = [];
  control.whileEnabled(() => story.push("invited"), "invited");
  control.identify(user);
  story.push(control.explain("invited").source, control.health.state);
  await control.dispose();
  return story;
}
