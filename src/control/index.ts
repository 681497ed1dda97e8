import * as vscode from "vscode";
import type { Catalog, Channel, FeatureKey } from "../core/definitions";
import type { Disposable } from "../core/events";
import { isLive } from "../core/health";
import { messageOf } from "../core/log";
import { noticeIdentity } from "../core/notices";
import type { Service } from "../core/service";
import { FeatureToggle } from "../core/toggles";
import type { Platform } from "../platform/platform";
import { Storage } from "../platform/storage";
import { Memory } from "../sources/memory";
import type { Sources } from "../sources/source";
import type { ControlEvent, ReleaseControl, ReleaseControlOptions, UsageEvent } from "./api";
import { Commands } from "./commands";
import { connect } from "./connect";
import { Controller } from "./controller";
import { describeDevice, windowKindOf } from "./device";
import { editorLog } from "./editor-log";
import { describeExtension, type Extension } from "./extension-info";
import { mirrorContextKeys } from "./features/context-keys";
import { offerReloadForAddresses, offerReloadForChoices } from "./features/reload-offer";
import { callSafely, checkFeature, decisionsOf, membersOf } from "./members";
import { NoticeBoard, type Notices, toast } from "./notices";
import { readOptions } from "./options";
import { type UserChoices, reasonsOf, type FlagServiceAccess } from "./reasons";
import { Runs } from "./runs";
import { chooseFlagService, serviceIn, serviceSettings } from "./settings/flag-service";
import { Settings } from "./settings/settings";
import { vscodeSettings } from "./settings/vscode-settings";
import { reportStateChanges } from "./state-reports";
import { sweep } from "./sweep";
import { vscodeTelemetry } from "./telemetry";

export type { Decisions, ReleaseControl } from "./api";
export type { UserChoices, Reasons, FlagServiceAccess } from "./reasons";
export { editorLog, type Extension, type Memory, type Notices, toast };

/** The storage is swept once the start is over. */
const SWEEP_DELAY_MS = 1000;

/** What an entry point brings: its platform, and the sources that it bundles. */
export interface Runtime {
  platform: Platform;
  sources: Sources;
}

/** What `guard` and Signalbox's own extension can ask for, beyond the published options. */
interface Extras {
  /** Beats the option of that name. */
  waitMs?: number;
  /** Whether the service is asked at the start, however fresh the stored rules are. */
  asksFirst?: boolean;
  /** Beats the settings and the options. */
  forced?: Service & { channel?: Channel };
  /** More settings that name a service. */
  addressSettings?: string[];
}

/** Builds release control for one extension. A wrong option throws before anything is started. */
export function startControl<C extends Catalog>(
  context: vscode.ExtensionContext,
  inCode: ReleaseControlOptions<C>,
  { platform, sources }: Runtime,
  { waitMs, asksFirst = false, forced = {}, addressSettings = [] }: Extras = {},
) {
  const isProduction = context.extensionMode === vscode.ExtensionMode.Production;
  const { options, warnings, notes } = readOptions({ context, inCode, sources, isProduction });
  const { catalog, prefix, attributes } = options;
  const extension = describeExtension(context, prefix);
  const channel = forced.channel ?? (isProduction ? (options.channel ?? "release") : "debug");
  const log = editorLog(`Release control (${prefix})`, options.log);
  for (const warning of warnings) log.warn(warning);
  for (const note of notes) log.info(note);

  // Settings, and the service that they and the options name.
  const addressKeys = [...serviceSettings("clientSideId" in sources), ...addressSettings];
  const settings = new Settings(vscodeSettings(prefix), catalog, log, addressKeys);
  const addresses = settings.get("addresses");
  const { service, wanted, problem } = chooseFlagService(forced, addresses, serviceIn(options));
  if (problem) log.error(problem);

  // The decision, and what it is made from.
  const telemetry = vscodeTelemetry((kind, key) => controller.source?.events.record(kind, key));
  const controller: Controller = new Controller({
    catalog,
    channel,
    settings,
    log,
    consent: telemetry,
    waitMs: waitMs ?? options.waitMs,
  });
  const storage = new Storage(platform, log);
  const memoryOf = (name: string) =>
    new Memory(storage, {
      extensionVersion: extension.version,
      service: name,
      windowKind: windowKindOf(attributes),
      baseUrl: service.baseUrl,
    });
  const memory = memoryOf(wanted);
  const device = describeDevice({
    platform,
    storage,
    channel,
    attributes,
    extensionVersion: extension.version,
    keepsKey: options.identity === "install" || service.rulesUrl !== undefined,
    location: context.globalStorageUri.fsPath,
  });
  const connecting = connect({
    catalog,
    device,
    service,
    sources,
    memory,
    storage,
    log,
    send: platform.send,
    pollSeconds: options.pollSeconds,
    asksFirst,
  });
  void connecting.then((connection) => controller.connect(connection));

  // What follows the decision.
  const onEvent = (event: ControlEvent) =>
    callSafely("onEvent", () => options.onEvent?.(event), log);
  reportStateChanges(controller, log, onEvent);
  const runs = new Runs(controller, log, (error) =>
    toast("error", `A part of ${extension.name} could not start. ${messageOf(error)}`, {
      "Show Log": log.show,
    }),
  );
  const reasons = reasonsOf(controller, channel);
  const notices = new NoticeBoard(reasons, extension, storage, log);
  const commands = new Commands(controller, runs, notices);
  offerReloadForAddresses(settings, extension.name);
  const sweeper = setTimeout(() => {
    const live = notices.all.map((notice) => noticeIdentity(notice, extension.version));
    void sweep(platform, storage, isLive(controller.health) ? live : undefined);
  }, SWEEP_DELAY_MS);
  const parts: Disposable[] = [
    settings,
    telemetry,
    notices,
    commands,
    mirrorContextKeys(reasons, prefix),
    offerReloadForChoices(reasons, settings),
    controller,
  ];

  let disposal: Promise<void> | undefined;
  async function end(): Promise<void> {
    clearTimeout(sweeper);
    for (const part of parts) part.dispose();
    await Promise.all([runs.dispose(), memory.saved.then(() => storage.dispose())]);
    log.dispose();
  }
  const dispose = () => (disposal ??= end());
  context.subscriptions.push({ dispose });

  // The published members.
  const memberOptions = {
    catalog,
    controller,
    log,
    toggles: new FeatureToggle<string>(settings, catalog.toggles, log),
    isUnderTest: context.extensionMode === vscode.ExtensionMode.Test,
    report(event: UsageEvent) {
      if (service.clientSideId) telemetry.send(event.kind, event.key);
      onEvent(event);
    },
  };
  const control: ReleaseControl<C> = Object.assign(membersOf(memberOptions, runs, dispose), {
    command(id: string, run: (...args: unknown[]) => unknown, feature?: FeatureKey<C>) {
      checkFeature(catalog, feature);
      commands.register(id, run, feature);
    },
  });

  const flagService: FlagServiceAccess = {
    service,
    problem,
    addresses,
    device,
    memoryOf,
    store: connecting.then(({ store }) => store),
    refresh: async () => controller.source?.refresh(),
    setLayer: (layer) => controller.setLayer(layer),
  };
  return {
    control,
    extension,
    reasons,
    flagService,
    storage,
    log,
    notices: notices as Notices,
    /** What has been logged as wrong with the options and the addresses. */
    problems: problem ? [...warnings, problem] : warnings,
    userChoices: settings as UserChoices,
    /** The decisions alone, for other extensions. */
    share: () => decisionsOf({ ...memberOptions, isLenient: true }),
    /** Beats the verdict in this window alone. It is for a test host. */
    forceState: (state: "enabled" | "disabled") => controller.forceState(state),
  };
}
