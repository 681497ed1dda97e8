import * as vscode from "vscode";
import { type UserChoices, type Reasons, type FlagServiceAccess, toast } from "../../control";
import { anyOf, Emitter, whenDifferent } from "../../core/events";
import { isLive } from "../../core/health";
import { type Log, messageOf } from "../../core/log";
import { coalesce } from "../../platform/queues";
import type { Scope } from "../../core/scope";
import { sourceOf } from "../../core/service";
import type { FlagReport } from "../../protocol/flag-report";
import type { Handshake } from "../../protocol/sidecar-process";
import type { SecondProject } from "../environment";
import type { SidecarClient } from "./client";
import { proxyVariables, sidecarEnvironment } from "./environment";
import type { FlagExchange } from "./flag-exchange";
import { onFlagNews } from "./flag-news";
import { Supervisor, supervisorTiming } from "./supervisor";

interface SidecarOptions {
  script: string;
  flagService: FlagServiceAccess;
  reasons: Pick<Reasons, "health" | "channel">;
  userChoices: Pick<UserChoices, "choices" | "remoteFlags" | "onDidChange">;
  ccloud?: SecondProject;
  pollSeconds?: number;
  log: Log;
}

/** The editor's end of the sidecar: it keeps the process up to date, and takes its flags. */
export class Sidecar {
  readonly supervisor: Supervisor;
  projects?: FlagReport["projects"];

  readonly #connected = new Emitter<SidecarClient>();
  /** A new process is ready, and knows of no connection yet. */
  readonly onDidConnect = this.#connected.event;
  readonly #connectionsChanged = new Emitter<unknown>();
  readonly onDidListConnections = this.#connectionsChanged.event;
  /** The running process, once it has been sent the flags and the choices. */
  connected?: SidecarClient;
  #client?: SidecarClient;
  #flags?: FlagExchange;

  readonly #sendFlags = coalesce(async () => {
    await this.#client?.call("setFallback", { body: await this.#flags?.fallback() });
  });
  readonly #sendChoices = coalesce(async () => {
    await this.#client?.call("setChoices", { body: this.options.userChoices.choices });
  });

  constructor(private readonly options: SidecarOptions) {
    const { script, log } = options;
    this.supervisor = new Supervisor({
      spawn: async () => {
        const { spawnSidecar } = await import("./link");
        return spawnSidecar(script, await this.#environment(), log);
      },
      connect: (handshake, session) => this.#connect(handshake, session),
      probe: async (handshake, signal) => {
        const { SidecarClient } = await import("./link");
        return new SidecarClient(handshake, signal).call("health", { signal });
      },
      log,
      timing: supervisorTiming,
    });
  }

  /** Whether there is a flag project for it to follow. */
  get hasProject(): boolean {
    return (sourceOf(this.options.flagService.service) ?? this.options.ccloud) !== undefined;
  }

  /** @param maySignIn says whether any connection may yet sign a user in */
  async run(scope: Scope, maySignIn: () => Promise<boolean>): Promise<void> {
    const { flagService, reasons, userChoices } = this.options;
    const store = await flagService.store;
    if (scope.signal.aborted) return;
    const onDidChangeEnvironment = whenDifferent(
      anyOf(vscode.workspace.onDidChangeConfiguration, userChoices.onDidChange),
      () => [proxyVariables(), userChoices.remoteFlags],
    );
    scope.add(
      this.supervisor.start(),
      this.supervisor.onDidChange(() => this.#reportFailure()),
      userChoices.onDidChange(() => void this.#inBackground(this.#sendChoices())),
      { dispose: () => this.#forgetFlags() },
      this.onDidListConnections(() => void this.#releaseUserUnless(maySignIn)),
      onFlagNews(store, () => {
        void this.#inBackground(this.#sendFlags());
        if (isLive(reasons.health)) void this.#inBackground(this.refreshFlags());
      }),
      onDidChangeEnvironment(() => this.supervisor.restart()),
    );
  }

  /** The client for a user's request. The latest choices are sent first, so a gated route agrees with the Lab. */
  async ready(): Promise<SidecarClient> {
    while (this.supervisor.state.kind === "starting") await this.#nextState();
    if (!this.#client) throw new Error('The sidecar is not running. Try "Restart Sidecar".');
    const client = this.#client;
    await this.supervisor.probeIfSlow(this.#sendChoices());
    return client;
  }

  async refreshFlags(): Promise<void> {
    this.#takeProjects(await this.#client?.call("refreshFlags"));
  }

  /** Asks for the projects' health. It never rejects. */
  updateProjects(): Promise<void> {
    const signal = AbortSignal.timeout(supervisorTiming.probeTimeoutMs);
    const report = Promise.resolve(this.#client?.call("listFlags", { signal }));
    return this.#inBackground(report.then((body) => this.#takeProjects(body)));
  }

  async #environment(): Promise<NodeJS.ProcessEnv> {
    const { flagService, reasons, userChoices, ccloud, pollSeconds } = this.options;
    const projects = userChoices.remoteFlags
      ? { service: flagService.service, ccloudClientSideId: ccloud?.clientSideId }
      : { service: {} };
    const device = await flagService.device;
    return sidecarEnvironment({ ...projects, device, channel: reasons.channel, pollSeconds });
  }

  async #connect(handshake: Handshake, session: AbortSignal): Promise<void> {
    const { FlagExchange, SidecarClient } = await import("./link");
    const { flagService, reasons, ccloud } = this.options;
    session.throwIfAborted();
    this.#flags ??= new FlagExchange(flagService, reasons, ccloud?.memory);
    const flags = this.#flags;
    flags.holdUser();
    const client = new SidecarClient(handshake, session);
    this.#client = client;
    session.addEventListener("abort", () => {
      this.connected = undefined;
      this.#client = undefined;
      this.projects = undefined;
    });
    await Promise.all([this.#sendFlags(), this.#sendChoices()]);
    session.throwIfAborted();
    client.follow((name, body) => {
      if (name === "flags") this.projects = flags.takeReport(body);
      if (name === "connections") this.#connectionsChanged.fire(body);
    }, this.options.log);
    this.connected = client;
    this.#connected.fire(client);
  }

  async #releaseUserUnless(maySignIn: () => Promise<boolean>): Promise<void> {
    const flags = this.#flags;
    if (flags?.isHoldingUser && !(await maySignIn())) flags.releaseUser();
  }

  #forgetFlags(): void {
    this.#flags = undefined;
  }

  /** Values come only from the event stream, where an older report cannot overtake a newer one. */
  #takeProjects(body: unknown): void {
    if (body && this.#client) this.projects = this.#flags?.projectsIn(body);
  }

  #reportFailure(): void {
    const { state } = this.supervisor;
    if (state.kind !== "failed") return;
    toast("error", `The Signalbox sidecar keeps stopping. ${state.cause}`, {
      Retry: () => this.supervisor.restart(),
      "Show Log": () => vscode.commands.executeCommand("signalbox.showLog"),
    });
  }

  #nextState(): Promise<void> {
    return new Promise((resolve) => {
      const subscription = this.supervisor.onDidChange(() => {
        subscription.dispose();
        resolve();
      });
    });
  }

  /** Only logs a failure. If the process is in trouble, the supervisor finds out and says so. */
  async #inBackground(work: Promise<unknown>): Promise<void> {
    await this.supervisor.probeIfSlow(work).catch((error: unknown) => {
      this.options.log.debug(`A call to the sidecar failed. ${messageOf(error)}`);
    });
  }
}
