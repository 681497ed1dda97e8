import { Emitter } from "../../core/events";
import { sameJson } from "../../core/json";
import type { Log } from "../../core/log";
import type { Account } from "../../protocol/account";
import type { ConnectionSpec, ConnectionType } from "../../protocol/connection-spec";
import { causeOf } from "../../protocol/connection-status";
import { ApiError } from "../http/api-error";
import type { Parts } from "./checks/part";
import { type StoredSpec, WatchedConnection } from "./watched-connection";

interface ConnectionsOptions {
  log: Log;
  partsOf(spec: ConnectionSpec): Parts;
  /** Why nothing may be sent for this type of connection, if that is so. */
  pausedBecause(type: ConnectionType): string | undefined;
}

/** The connections that this process watches. They live in memory; the editor stores them. */
export class Connections {
  /** For `metadata.self`. */
  origin = "";

  readonly #changed = new Emitter();
  readonly onDidChange = this.#changed.event;
  readonly #accountChanged = new Emitter<Account | undefined>();
  readonly onDidChangeAccount = this.#accountChanged.event;

  readonly #stored = new Map<string, WatchedConnection>();
  readonly #dryRuns = new Set<WatchedConnection>();
  #signedIn?: { connectionId: string; account: Account };

  constructor(private readonly options: ConnectionsOptions) {}

  get(id: string): WatchedConnection | undefined {
    return this.#stored.get(id);
  }

  /** For a route: a connection that is not there is its 404. */
  find(id: string): WatchedConnection {
    const connection = this.#stored.get(id);
    if (!connection) throw new ApiError("resource_missing", `There is no connection "${id}".`);
    return connection;
  }

  all(): WatchedConnection[] {
    return [...this.#stored.values()];
  }

  /** Adds or replaces. The first check starts now. */
  put(spec: StoredSpec): WatchedConnection {
    this.#stored.get(spec.id)?.dispose();
    const connection = this.#watch(spec, (part, status) => {
      const summary = [status.state, causeOf(status)].filter(Boolean).join(". ");
      this.options.log.info(`Connection "${spec.name}", ${part}: ${summary}`);
      this.#publish(spec.type);
    });
    this.#stored.set(spec.id, connection);
    this.#publish(spec.type);
    return connection;
  }

  delete(connection: WatchedConnection): void {
    connection.dispose();
    this.#stored.delete(connection.spec.id);
    this.#publish(connection.spec.type);
  }

  /** Checks a spec once, and keeps nothing. */
  async dryRun(spec: StoredSpec, signal: AbortSignal): Promise<WatchedConnection> {
    const connection = this.#watch(spec, () => undefined);
    this.#dryRuns.add(connection);
    signal.addEventListener("abort", () => connection.dispose());
    await connection.forEachPart((watch) => watch.settled());
    connection.dispose();
    this.#dryRuns.delete(connection);
    return connection;
  }

  applyPauses(): void {
    for (const { spec, watches } of [...this.#stored.values(), ...this.#dryRuns]) {
      const reason = this.options.pausedBecause(spec.type);
      for (const watch of watches.values()) watch.setPaused(reason);
    }
  }

  dispose(): void {
    for (const connection of [...this.#stored.values(), ...this.#dryRuns]) connection.dispose();
  }

  #watch(spec: StoredSpec, onDidChange: ConstructorParameters<typeof WatchedConnection>[3]) {
    const paused = this.options.pausedBecause(spec.type);
    return new WatchedConnection(spec, this.options.partsOf(spec), paused, onDidChange);
  }

  #publish(type: ConnectionType): void {
    this.#changed.fire();
    if (type !== "CCLOUD") return;
    const before = this.#signedIn?.account;
    this.#signedIn = this.#whoIsSignedIn();
    const account = this.#signedIn?.account;
    if (!sameJson(before, account)) this.#accountChanged.fire(account);
  }

  /** The connection that signed a user in keeps that place until it expires or is deleted. */
  #whoIsSignedIn() {
    const holder = this.#signedIn && this.#stored.get(this.#signedIn.connectionId);
    if (holder?.account === "unknown") return this.#signedIn;
    for (const { spec, account } of holder ? [holder, ...this.all()] : this.all()) {
      if (typeof account === "object") return { connectionId: spec.id, account };
    }
    return undefined;
  }
}
