// A program written against 0.1.0. It uses every export, option and member of both entry points,
// and must compile and run unchanged for ever: add to it, and never edit what is here.
import {
  type Catalog,
  type Channel,
  type Decisions,
  defineCatalog,
  type FeatureDefinition,
  type FlagDefinition,
  type Notice,
  type ReleaseControl,
  releaseControl,
  type ReleaseControlOptions,
  type Scope,
  type State,
} from "signalbox";
import {
  createTestControl,
  overrideFeature,
  type TestControl,
  type TestOptions,
} from "signalbox/testing";
import type * as vscode from "vscode";

const about = { description: "For a test.", maintainer: "tests" };

const size: FlagDefinition<{ width: number }> = {
  ...about,
  default: { width: 1 },
  read(value, skip) {
    if (typeof value === "number") return { width: value };
    skip("not a width");
    return undefined;
  },
};

const early: FeatureDefinition = {
  ...about,
  stage: "preview",
  live: true,
  remoteKey: "launch",
  enabledUserHashes: ["bf9cf968"],
  enabledEmailHashes: ["bf9cf968"],
  enabledOrgIdHashes: ["bf9cf968"],
};

const catalog = defineCatalog({
  flags: { greeting: { ...about, default: "Hello" }, size },
  features: { early, never: { ...about, stage: "off", live: false } },
  toggles: { Draft: about },
}) satisfies Catalog;
type Ours = typeof catalog;

const channels: Channel[] = ["debug", "dogfood", "preview", "release"];
const states: State[] = ["starting", "enabled", "disabled"];
const notices: Notice[] = (["info", "warning", "deprecation"] as const).map((type) => ({
  type,
  id: type,
  message: "News.",
  suggestion: "Read it.",
  url: "https://example.com",
}));

function readAll(control: Decisions<Ours>) {
  return {
    state: states.find((state) => state === control.state),
    greeting: control.flag("greeting") satisfies string,
    width: control.flag("size").width,
    enable: control.flag("ide.global.enable") satisfies boolean,
    telemetry: control.flag("ide.segment.enable") satisfies boolean,
    notices: (control.flag("ide.global.notices") satisfies readonly Notice[]).length,
    blocked: control.flag("ide.features.blocked") satisfies readonly string[],
    early: control.isEnabled("early"),
    draft: control.isFeatureActive("Draft"),
  };
}

export async function inEditor(context: vscode.ExtensionContext, baseUrl: string) {
  const story: unknown[] = [];
  const quiet = (_: string) => undefined;
  const options: ReleaseControlOptions<Ours> = {
    catalog,
    prefix: "released",
    clientSideId: "id",
    baseUrl,
    channel: channels[2],
    log: { debug: quiet, info: quiet, warn: quiet, error: quiet },
  };
  const control: ReleaseControl<Ours> = releaseControl(context, options);
  control.command("released.plain", () => "ran");
  control.command("released.gated", (text: string, times: number) => text.repeat(times), "early");
  control.whileEnabled((scope: Scope) => story.push(scope.signal.aborted));
  control.onDidChange(() => undefined).dispose();
  story.push((await control.ready) satisfies State, readAll(control));
  control.track(control.experiment("greeting"));
  return story;
}

export async function underTest() {
  const story: unknown[] = [];
  const options: TestOptions = {
    flags: { greeting: "Ahoy", size: 2, launch: true, "ide.global.notices": notices },
    settings: { experimentalFeatureFlags: ["Draft"] },
    channel: "release",
  };
  const test: TestControl<Ours> = createTestControl(catalog, options);
  const { control, flags, settings, log } = test;
  control.whileEnabled((scope) => {
    scope.signal.addEventListener("abort", () => story.push("aborted"));
    scope.add({ dispose: () => story.push("first") }, { dispose: () => story.push("second") });
  });
  story.push(await control.ready, readAll(control));

  control.track(control.experiment("greeting"));
  story.push(flags.events.map(({ kind, key }) => `${kind} ${key}`));

  const heard = settings.onDidChange(() => story.push(settings.read("features").user));
  await settings.write("features", { early: false });
  heard.dispose();
  const overrides = [overrideFeature(control, "early", true), control.override?.("never", true)];
  story.push([control.isEnabled("early"), control.isEnabled("never")]);
  overrideFeature(control, "early", false)[Symbol.dispose]();
  for (const override of overrides) override?.dispose();

  flags.fail();
  flags.set({ greeting: undefined, "ide.global.enable": false });
  story.push([control.state, control.flag("greeting"), log.length > 0]);
  test.dispose();
  return story;
}
