import * as v from "valibot";
import { anyOf, Emitter, type Event } from "../../core/events";
import { parseJson, sameEntries } from "../../core/json";
import { messageOf } from "../../core/log";
import { coalesce } from "../../platform/queues";
import type { Scope } from "../../core/scope";
import { type ConnectionStatus, statusSchema } from "../../protocol/connection-status";
import type { Operation } from "../../protocol/routes";
import { restoreSecrets } from "../../protocol/secret";
import type { CallOptions, SidecarClient } from "../sidecar/client";
import type { Sidecar } from "../sidecar/sidecar";
import type { SavedConnection } from "./saved";
import { type ConnectionStore, hasSecrets } from "./store";

const withStatus = v.object({ status: statusSchema });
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
  readonly onDidChange: Event;

  readonly #changed = new Emitter();
  #statuses = new Map<string, ConnectionStatus>();
  #problems = new Map<string, string>();
  /** The running sidecar, and the revision of each connection that it has. */
  #session?: { client: SidecarClient; sent: Map<string, string> };

  constructor(
    readonly store: ConnectionStore,
    private readonly sidecar: Sidecar,
  ) {
    this.onDidChange = anyOf(this.#changed.event, store.records.onDidChange);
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

  /** Calls the sidecar once it has every stored connection. */
  async callForText(operation: Operation, options: CallOptions): Promise<string> {
    const client = await this.sidecar.ready();
    await this.sync();
    return client.callForText(operation, options);
  }

  async call(operation: Operation, options: CallOptions): Promise<unknown> {
    return parseJson(await this.callForText(operation, options));
  }

  /** For an operation that answers with a connection. */
  async statusFrom(operation: Operation, options: CallOptions): Promise<ConnectionStatus> {
    return v.parse(withStatus, await this.call(operation, options)).status;
  }

  /** @param onRetry fires when the sidecar may accept a connection that it has refused */
  run(scope: Scope, onRetry: Event): void {
    const begin = (client: SidecarClient) => {
      this.#session = { client, sent: new Map() };
      client.session.addEventListener("abort", () => {
        this.#session = undefined;
        this.#takeStatuses({ data: [] });
      });
      void this.sync();
    };
    scope.add(
      anyOf(this.store.records.onDidChange, onRetry)(() => void this.sync()),
      this.sidecar.onDidConnect(begin),
      this.sidecar.onDidListConnections((list) => this.#takeStatuses(v.parse(statusList, list))),
    );
    if (this.sidecar.connected) begin(this.sidecar.connected);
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
        if (saved) {
          await this.#send(client, id, saved, sent.has(id));
          sent.set(id, saved.revision);
        } else {
          await client.call("deleteConnection", { id });
          sent.delete(id);
        }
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
        "Its secrets are not in this window's secret storage. Reload the window, or edit it to enter them.",
      );
    }
    await client.call(exists ? "replaceConnection" : "createConnection", { id, body: spec });
  }

  #takeStatuses({ data }: v.InferOutput<typeof statusList>): void {
    this.#statuses = new Map(data.map(({ id, status }) => [id, status]));
    this.#changed.fire();
  }
}
