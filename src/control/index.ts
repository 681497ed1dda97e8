import * as vscode from "vscode";
import type { Device } from "../core/context";
import type { Catalog, Channel, FeatureKey } from "../core/definitions";
import type { Disposable } from "../core/events";
import { sameJson } from "../core/json";
import { messageOf } from "../core/log";
import { hostOf, type Service } from "../core/service";
import { titleCase } from "../core/text";
import type { Platform } from "../platform/platform";
import { Storage } from "../platform/storage";
import type { OpenSource } from "../sources/source";
import type { ReleaseControl, ReleaseControlOptions } from "./api";
import { checkOptions } from "./arguments";
import { Control } from "./control";
import { identifyDevice } from "./device";
import { editorLog } from "./editor-log";
import { describeExtension, type Extension } from "./extension-info";
import { mirrorContextKeys } from "./features/context-keys";
import { lateResolutions, NextStart } from "./features/next-start";
import { offerReload, offerReloadForChoices } from "./features/reload-offer";
import { checkFeature, decisionsOf, lifecycleOf } from "./members";
import { Memory, recordId } from "./memory";
import { type Notices, startNotices, toast } from "./notices";
import { type Choosing, reasonsOf, type Supply } from "./reasons";
import { chooseFlagService, serviceSettings } from "./settings/flag-service";
import { Settings } from "./settings/settings";
import { vscodeSettings } from "./settings/vscode-settings";
import { vscodeTelemetry } from "./telemetry";

export type { Decisions, ReleaseControl } from "./api";
export type { Choosing, Reasons, Supply } from "./reasons";
export { editorLog, type Extension, type Memory, type Notices, toast };

/** What an entry point brings: its platform, and the sources that it bundles. */
export interface Runtime {
  platform: Platform;
  openSource: OpenSource;
}

/** For an extension that supplies flags of its own, and passes its decisions on to others. */
interface Supplier {
  /** Beats the settings and the options. */
  forced: Service & { channel?: Channel };
  /** More settings that name a service. */
  settings: string[];
}

/** Release control inside one extension: its settings, its storage, its toasts and its commands. */
export function startControl<C extends Catalog>(
  context: vscode.ExtensionContext,
  options: ReleaseControlOptions<C>,
  { platform, openSource }: Runtime,
  supplier?: Supplier,
) {
  const doubts = checkOptions(options);
  const { catalog, prefix, publicKey, pollSeconds } = options;
  const extension = describeExtension(context, prefix);
  const log = editorLog(`Release control (${prefix})`, options.log);
  for (const doubt of doubts) log.warn(doubt);

  const addressKeys = [...serviceSettings, ...(supplier?.settings ?? [])];
  const settings = new Settings(vscodeSettings(prefix), catalog, log, addressKeys);
  const addresses = settings.get("addresses");
  const built = { ...options, publicKeys: publicKey ? [publicKey].flat() : undefined };
  const { service, wanted, problem } = chooseFlagService(supplier?.forced ?? {}, addresses, built);
  if (problem) log.error(problem);

  const { Production, Test } = vscode.ExtensionMode;
  const ownChannel =
    context.extensionMode === Production ? (options.channel ?? "release") : "debug";
  const channel = supplier?.forced.channel ?? ownChannel;
  const storage = new Storage(platform, log);
  const telemetry = vscodeTelemetry((...event) => control.follower.source?.record?.(...event));
  const needsNextStart = supplier && Object.values(catalog.features).some(({ live }) => !live);
  const control: Control = new Control({
    ...{ catalog, channel, settings, log, consent: telemetry, waitMs: options.waitMs ?? undefined },
    stored: { storage, id: recordId(extension.version, wanted), address: service.baseUrl },
    nextStart: needsNextStart ? new NextStart(storage.open(lateResolutions)) : undefined,
    host: hostOf(service),
    timing: { periodMs: pollSeconds ? pollSeconds * 1000 : undefined },
    onStartFailed: (error) =>
      toast("error", `A part of ${extension.name} could not start. ${messageOf(error)}`, {
        "Show Log": log.show,
      }),
  });

  const keepsKey = options.identity === "install" || service.rulesUrl !== undefined;
  const seed = () => `${vscode.env.machineId} ${context.globalStorageUri.fsPath}`;
  const device = identifyDevice(storage, keepsKey, seed).then((identity): Device => ({
    ...identity,
    os: platform.describeSystem(),
    extensionVersion: extension.version,
    vscodeVersion: vscode.version,
    app: vscode.env.appName,
    remote: vscode.env.remoteName ?? "none",
    language: vscode.env.language,
    attributes: options.attributes,
  }));
  const opening = openSource(service, { send: platform.send, log, storage });
  void Promise.all([opening, device, control.loaded]).then(([source, known]) =>
    control.start(source, known, platform.send),
  );

  const reasons = reasonsOf(control, channel);
  const notices = startNotices({ reasons, extension, storage, log });
  // Typing in the Settings editor saves often, so this asks only once.
  const askingToReload = settings.onDidChange(() => {
    if (sameJson(settings.get("addresses"), addresses)) return;
    askingToReload.dispose();
    offerReload(`Reload the window for ${extension.name} to use its new flag service settings.`);
  });
  const owned: Disposable[] = [settings, telemetry, notices];
  owned.push(mirrorContextKeys(reasons, prefix), offerReloadForChoices(reasons, settings));

  let disposal: Promise<void> | undefined;
  async function end(): Promise<void> {
    for (const part of owned) part.dispose();
    await Promise.all([control.dispose(), storage.dispose()]);
    log.dispose();
  }
  const dispose = () => (disposal ??= end());
  context.subscriptions.push({ dispose });

  function command(id: string, run: (...args: unknown[]) => unknown, feature?: FeatureKey<C>) {
    checkFeature(catalog, feature);
    const guarded = async (...args: unknown[]) => {
      await control.ready;
      if (disposal) return undefined;
      if (control.state !== "enabled") return notices.showDisabled();
      if (!feature || control.features.isEnabled(feature)) return run(...args);
      return toast("info", `This command needs the feature ${titleCase(feature)}, which is off.`);
    };
    owned.push(vscode.commands.registerCommand(id, guarded));
  }

  const manner = { log, send: telemetry.send, isUnderTest: context.extensionMode === Test };
  const members: ReleaseControl<C> = Object.assign(
    decisionsOf(control, catalog, manner),
    lifecycleOf(control, catalog),
    { command, dispose },
  );
  const supply: Supply = {
    ...{ service, problem, addresses, device, onDidHear: control.follower.onDidChange },
    get served() {
      return control.follower.holdings.device;
    },
    refresh: () => control.follower.refresh(),
    supply: (snapshot, user) => control.supply(snapshot, user),
  };
  return {
    ...{ control: members, extension, reasons, supply, storage, log },
    notices: notices as Notices,
    choosing: settings as Choosing,
    /** The decisions alone, for other extensions. */
    share: () => decisionsOf(control, catalog, { ...manner, isLenient: true }),
    /** Somewhere to keep another service's values. */
    memoryOf: (other: string) =>
      new Memory(storage, recordId(extension.version, other), service.baseUrl),
  };
}
