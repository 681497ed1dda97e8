import type { Account } from "../../protocol/account";
import type { ConnectionSpec } from "../../protocol/connection-spec";
import {
  type ConnectionStatus,
  type PartName,
  partNames,
  type PartStatus,
  withLegacyStatus,
} from "../../protocol/connection-status";
import type { Parts } from "./checks/part";
import { PartWatch } from "./part-watch";

export type StoredSpec = ConnectionSpec & { id: string };

/** One spec, and a watch on each of its parts. */
export class WatchedConnection {
  readonly watches = new Map<PartName, PartWatch>();

  constructor(
    readonly spec: StoredSpec,
    readonly parts: Parts,
    pausedBecause: string | undefined,
    onDidChange: (name: PartName, status: PartStatus) => void,
  ) {
    for (const name of partNames) {
      const part = parts[name];
      if (!part) continue;
      const watch: PartWatch = new PartWatch(part, pausedBecause, () =>
        onDidChange(name, watch.status),
      );
      this.watches.set(name, watch);
    }
  }

  get status(): ConnectionStatus {
    const statuses = Array.from(this.watches, ([name, watch]) => [name, watch.status] as const);
    return withLegacyStatus(Object.fromEntries(statuses));
  }

  /** Who is authenticated; `undefined` if nobody is; `unknown` if the status does not tell. */
  get account(): Account | undefined | "unknown" {
    const watch = this.watches.get("ccloud");
    if (!watch || watch.refused || watch.part.idleBecause) return undefined;
    const { state, user, organization_id: organizationId } = watch.status;
    if (state !== "SUCCESS") return "unknown";
    if (!user || !organizationId) return undefined;
    const email = user.username.includes("@") ? user.username : undefined;
    return { organizationId, userId: user.id, email };
  }

  async forEachPart(act: (watch: PartWatch) => Promise<void>): Promise<void> {
    await Promise.all(Array.from(this.watches.values(), act));
  }

  dispose(): void {
    for (const watch of this.watches.values()) watch.dispose();
  }
}
