import * as v from "valibot";
import * as vscode from "vscode";
import { Emitter, whenDifferent } from "../../core/events";
import { expectations } from "../../core/flags";
import { messageOf } from "../../core/log";
import { coalesce } from "../../core/queues";
import type { Scope } from "../../core/scope";
import { userOf } from "../../protocol/account";
import type { Handshake } from "../../protocol/sidecar-process";
import { type FlagReport, flagReportSchema } from "../../protocol/flag-report";
import type { Host } from "../../control/host";
import { toast } from "../../control/notices/toast";
import { SidecarClient } from "./client";
import { proxyVariables, sidecarEnvironment } from "./environment";
import { spawnSidecar } from "./process";
import { Supervisor, supervisorTiming } from "./supervisor";

/** The editor's end of the sidecar: it keeps the process told, and takes its flags. */
export class Sidecar {
  readonly supervisor: Supervisor;
  projects?: FlagReport["projects"];

  readonly #connected = new Emitter<SidecarClient>();
  /** A new process is ready, and knows of no connection yet. */
  readonly onDidConnect = this.#connected.event;
  readonly #connectionsChanged = new Emitter<unknown>();
  readonly onDidListConnections = this.#connectionsChanged.event;
  #client?: SidecarClient;

  /** Sends what only the editor knows. */
  readonly #brief = coalesce(async () => {
    const { flags, parts } = this.host.control;
    const declared = expectations(parts.catalog);
    const values = flags.served && [...flags.served].filter(([key]) => declared.has(key));
    const client = this.#client;
    if (values) await client?.call("setFallback", { body: { values: Object.fromEntries(values) } });
    await client?.call("setChoices", { body: parts.settings.choices });
  });

  constructor(private readonly host: Host) {
    const script = host.context.asAbsolutePath("dist/sidecar.js");
    this.supervisor = new Supervisor({
      spawn: async () => spawnSidecar(script, await sidecarEnvironment(host), host.log),
      connect: (handshake, session) => this.#connect(handshake, session),
      probe: (handshake, signal) => new SidecarClient(handshake, signal).call("health", { signal }),
      log: host.log,
      timing: supervisorTiming,
    });
  }

  run(scope: Scope): void {
    const { source, settings } = this.host.control.parts;
    scope.add(
      this.supervisor.start(),
      this.supervisor.onDidChange(() => this.#reportFailure()),
      settings.onDidChange(() => void this.#quietly(this.#brief())),
      source.onDidChange(() => {
        if (source.health.state !== "live") return;
        void this.#quietly(Promise.all([this.refreshFlags(), this.#brief()]));
      }),
      whenDifferent(
        vscode.workspace.onDidChangeConfiguration,
        proxyVariables,
      )(() => this.supervisor.restart()),
    );
  }

  /** For a user's request. The sidecar has the latest choices by then, so a gate cannot lag a tick. */
  async ready(): Promise<SidecarClient> {
    while (this.supervisor.state.kind === "starting") await this.#nextState();
    if (!this.#client) throw new Error('The sidecar is not running. Try "Restart Sidecar".');
    const client = this.#client;
    await this.#brief();
    return client;
  }

  async refreshFlags(): Promise<void> {
    this.#takeProjects(await this.#client?.call("refreshFlags"));
  }

  /** Never rejects. */
  updateProjects(): Promise<void> {
    const signal = AbortSignal.timeout(supervisorTiming.probeTimeoutMs);
    const report = Promise.resolve(this.#client?.call("listFlags", { signal }));
    return this.#quietly(report.then((body) => this.#takeProjects(body)));
  }

  async #connect(handshake: Handshake, session: AbortSignal): Promise<void> {
    session.throwIfAborted();
    const client = (this.#client = new SidecarClient(handshake, session));
    session.addEventListener("abort", () => (this.#client = this.projects = undefined));
    await this.#brief();
    session.throwIfAborted();
    client.follow((name, body) => {
      if (name === "flags") this.#takeFlags(v.parse(flagReportSchema, body));
      if (name === "connections") this.#connectionsChanged.fire(body);
    }, this.host.log);
    this.#connected.fire(client);
  }

  /** Values come only from the event stream, where an older report cannot overtake a newer one. */
  #takeProjects(body: unknown): void {
    if (body && this.#client) this.projects = v.parse(flagReportSchema, body).projects;
  }

  #takeFlags({ data, account, projects }: FlagReport): void {
    this.projects = projects;
    const snapshot = new Map(data.map(({ key, value, source }) => [key, { value, source }]));
    this.host.control.supply(snapshot, account && userOf(account));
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

  /** If the process is in trouble, the supervisor finds out and says so. */
  async #quietly(work: Promise<unknown>): Promise<void> {
    await work.catch((error: unknown) => {
      this.host.log.debug(`A call to the sidecar failed. ${messageOf(error)}`);
    });
  }
}
