import { join } from "node:path";
import * as v from "valibot";
import * as vscode from "vscode";
import { deviceContext } from "../core/context";
import type { Catalog, Channel, FeatureKey } from "../core/definitions";
import { fnv1a } from "../core/hash";
import { sameJson } from "../core/json";
import { type Log, logTo, messageOf } from "../core/log";
import { createScope } from "../core/scope";
import { titleCase } from "../core/text";
import { pollTiming } from "../sources/follower";
import { Control } from "./control";
import { mirrorContextKeys } from "./features/context-keys";
import { lateResolutionSchema } from "./features/next-start";
import { offerReload, offerReloadForChoices } from "./features/reload-offer";
import { bucketSchema, describeDevice } from "./device";
import { noFlagService } from "../sources/source";
import { sendBy } from "../platform/node/send";
import { dialInHost } from "../platform/node/host-dial";
import { LaunchDarklyClient, streamTiming } from "../sources/launchdarkly/embedded";
import { disabledSchema } from "./kill-switch";
import { NoticeBoard } from "./notices/notice-board";
import { toast } from "./notices/toast";
import { chooseFlagService, type FlagService } from "./settings/flag-service";
import { Settings } from "./settings/settings";
import { vscodeSettings } from "./settings/vscode-settings";
import { FileRecords } from "../platform/node/file-records";
import { markSchema, type Records } from "../platform/records";
import { vscodeTelemetry } from "./vscode-telemetry";

export interface HostOptions<C extends Catalog> extends FlagService {
  catalog: C;
  prefix: string;
  channel?: Channel;
  log: Log;
  /** Beats the settings and the values above. */
  forced?: FlagService & { channel?: Channel; pollMs?: number };
  sidecarVersion?: string;
}

const manifestSchema = v.object({ version: v.string(), displayName: v.optional(v.string()) });

/** Release control inside one extension: its settings, its storage, its toasts and its commands. */
export class Host<C extends Catalog = Catalog> {
  readonly name: string;
  readonly version: string;
  readonly log: Log;
  readonly service: ReturnType<typeof chooseFlagService>;
  readonly pollMs: number;
  readonly device: ReturnType<typeof describeDevice>;
  readonly control: Control<C>;
  readonly notices: NoticeBoard;
  /** The extension's life. */
  readonly scope = createScope((error) => this.log.error(messageOf(error)));

  constructor(
    readonly context: vscode.ExtensionContext,
    options: HostOptions<C>,
  ) {
    const { catalog, prefix, forced = {}, sidecarVersion } = options;
    const { version, displayName = prefix } = v.parse(
      manifestSchema,
      context.extension.packageJSON,
    );
    this.name = displayName;
    this.version = version;
    // An output channel throws once it is closed, and late answers may still want to log.
    const log = (this.log = logTo((level, message) => {
      if (!this.scope.signal.aborted) options.log[level](message);
    }));
    context.subscriptions.push(this.scope);

    const settings = this.#own(new Settings(vscodeSettings(prefix), catalog, log));
    this.service = chooseFlagService(forced, settings, options);
    if (this.service.problem) log.error(this.service.problem);
    this.#offerReloadForService(() => chooseFlagService(forced, settings, options), settings);
    this.device = describeDevice(
      {
        extensionVersion: version,
        vscodeVersion: vscode.version,
        attributes: sidecarVersion ? { "sidecar.version": sidecarVersion } : {},
      },
      this.openRecords("install", bucketSchema),
      log,
    );

    this.pollMs = forced.pollMs ?? pollTiming.periodMs;
    const source = this.#own(this.#connect());
    const needsNextStart =
      sidecarVersion && Object.values(catalog.features).some(({ live }) => !live);
    const isProduction = context.extensionMode === vscode.ExtensionMode.Production;
    this.control = this.#own(
      new Control({
        catalog,
        channel: forced.channel ?? (isProduction ? (options.channel ?? "release") : "debug"),
        source,
        memory: {
          records: this.openRecords("disabled", disabledSchema),
          id: `${version}-${fnv1a(this.service.wantedId)}`,
        },
        nextStart: needsNextStart
          ? this.openRecords("next-start", lateResolutionSchema)
          : undefined,
        settings,
        telemetry: this.#own(vscodeTelemetry(source)),
        log,
        underTest: context.extensionMode === vscode.ExtensionMode.Test,
      }),
    );
    const extension = { id: context.extension.id, name: this.name, version };
    const dismissals = this.openRecords("dismissed", markSchema);
    this.notices = this.#own(new NoticeBoard(this.control, extension, dismissals));
    this.scope.add(mirrorContextKeys(this.control, prefix), offerReloadForChoices(this.control));
  }

  openRecords<T>(
    kind: string,
    schema: v.GenericSchema<unknown, T>,
    report = this.log.warn,
  ): Records<T> {
    // In a folder of its own: an extension that adopts the library keeps its files here too.
    const folder = join(this.context.globalStorageUri.fsPath, "signalbox", kind);
    return this.#own(new FileRecords(folder, schema, report));
  }

  /** Registers a command that explains itself while the extension is disabled or `feature` is off. */
  command(id: string, run: (...args: never[]) => unknown, feature?: FeatureKey<C>): void {
    const { decisions } = this.control;
    const guarded = async (...args: never[]) => {
      await decisions.ready;
      if (decisions.state !== "enabled") return this.notices.showDisabled();
      if (!feature || decisions.isEnabled(feature)) return run(...args);
      return toast("info", `This command needs the feature ${titleCase(feature)}, which is off.`);
    };
    this.scope.add(vscode.commands.registerCommand(id, guarded));
  }

  #connect() {
    const { clientSideId, baseUrl } = this.service;
    if (!clientSideId) return noFlagService;
    return new LaunchDarklyClient({
      clientSideId,
      baseUrl,
      context: this.device.then(deviceContext),
      send: sendBy(dialInHost),
      log: this.log,
      timing: { ...pollTiming, ...streamTiming, periodMs: this.pollMs },
    });
  }

  /** The client is built once. Typing in the Settings editor saves often, so this asks only once. */
  #offerReloadForService(current: () => FlagService, settings: Settings): void {
    const subscription = settings.onDidChange(() => {
      if (sameJson(current(), this.service)) return;
      subscription.dispose();
      offerReload(`Reload the window for ${this.name} to use its new flag service settings.`);
    });
  }

  #own<T extends vscode.Disposable>(part: T): T {
    this.scope.add(part);
    return part;
  }
}
