import * as v from "valibot";
import type * as vscode from "vscode";
import { toast } from "../../control";
import { anyOf, Emitter, type Event } from "../../core/events";
import { sameEntries } from "../../core/json";
import { type Log, messageOf } from "../../core/log";
import { coalesce } from "../../core/queues";
import type { Scope } from "../../core/scope";
import type { Storage } from "../../platform/storage";
import { type ConnectionStatus, statusSchema } from "../../protocol/connection-status";
import { restoreSecrets } from "../../protocol/secret";
import type { SidecarClient } from "../sidecar/client";
import type { Sidecar } from "../sidecar/sidecar";
import { ConnectionStore, hasSecrets, type SavedConnection, savedConnections } from "./store";

const statusList = v.object({ data: v.array(v.object({ id: v.string(), status: statusSchema })) });

export interface KnownConnection extends SavedConnection {
  id: string;
  name: string;
  type: string;
  /** Missing while no sidecar watches it. */
  status?: ConnectionStatus;
  /** Why the sidecar does not have it. */
  problem?: string;
}

/** The stored connections are the truth. This keeps the sidecar in step, and holds its statuses. */
export class Connections {
  readonly store: ConnectionStore;
  readonly onDidChange: Event;

  readonly #changed = new Emitter();
  #statuses = new Map<string, ConnectionStatus>();
  #problems = new Map<string, string>();
  /** The running sidecar, and the revision of each connection that it has. */
  #session?: { client: SidecarClient; sent: Map<string, string> };

  constructor(
    storage: Storage,
    private readonly secrets: vscode.SecretStorage,
    private readonly sidecar: Sidecar,
    /** A connection type's gate may open at this. */
    private readonly onDidDecide: Event,
    log: Log,
  ) {
    const report = (problem: string) => {
      log.warn(problem);
      toast("warning", `A Signalbox connection was not loaded. ${problem}`);
    };
    const records = storage.open(savedConnections, { report });
    this.store = new ConnectionStore(records, secrets);
    this.onDidChange = anyOf(this.#changed.event, records.onDidChange);
  }

  all(): KnownConnection[] {
    return Array.from(this.store.records.entries, ([id, saved]) => ({
      ...saved,
      id,
      name: saved.spec.name,
      type: saved.spec.type,
      status: this.#statuses.get(id),
      problem: this.#problems.get(id),
    })).sort((a, b) => a.name.localeCompare(b.name));
  }

  run(scope: Scope): void {
    const mayDiffer = anyOf(
      this.store.records.onDidChange,
      this.secrets.onDidChange,
      this.onDidDecide,
    );
    scope.add(
      mayDiffer(() => void this.sync()),
      this.sidecar.onDidConnect((client) => {
        this.#session = { client, sent: new Map() };
        client.session.addEventListener("abort", () => {
          this.#session = undefined;
          this.#takeStatuses({ data: [] });
        });
        void this.sync();
      }),
      this.sidecar.onDidListConnections((list) => this.#takeStatuses(v.parse(statusList, list))),
    );
  }

  /** Never rejects: what the sidecar refuses becomes that connection's problem. */
  readonly sync = coalesce(async () => {
    const { records } = this.store;
    await records.loaded;
    if (!this.#session) return;
    const { client, sent } = this.#session;
    const problems = new Map<string, string>();
    for (const id of new Set([...sent.keys(), ...records.entries.keys()])) {
      const saved = records.entries.get(id);
      if (saved?.revision === sent.get(id)) continue;
      try {
        if (saved) await this.#send(client, id, saved, sent.has(id));
        else await client.call("deleteConnection", { id });
        if (saved) sent.set(id, saved.revision);
        else sent.delete(id);
      } catch (error) {
        if (client.session.aborted) return;
        problems.set(id, messageOf(error));
      }
    }
    if (sameEntries(problems, this.#problems)) return;
    this.#problems = problems;
    this.#changed.fire();
  });

  async #send(client: SidecarClient, id: string, saved: SavedConnection, exists: boolean) {
    const spec = restoreSecrets({ ...saved.spec, id }, await this.store.secretsOf(saved));
    if (hasSecrets({ spec })) {
      throw new Error(
        "Its secrets are not in this window's secret storage. Edit it to enter them.",
      );
    }
    await client.call(exists ? "replaceConnection" : "createConnection", { id, body: spec });
  }

  #takeStatuses({ data }: v.InferOutput<typeof statusList>): void {
    this.#statuses = new Map(data.map(({ id, status }) => [id, status]));
    this.#changed.fire();
  }
}
