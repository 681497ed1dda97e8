import { causeOf, type PartState } from "../../protocol/connection-status";
import type { KnownConnection } from "./connections";
import { partsIn, partTitles } from "./wording";

/** A connection that comes and goes must not bring a toast each time. */
const QUIET_MS = 10 * 60_000;

interface History {
  /** The last state of each part that has worked. */
  parts: Map<string, PartState>;
  reportedAt: Map<PartState, number>;
}

interface Loss {
  id: string;
  expired: boolean;
  message: string;
}

/** Notices when a connection that worked has stopped working. An edit starts it afresh. */
export class LossWatch {
  #histories = new Map<string, History>();

  /** Gives each loss once. */
  observe(connections: KnownConnection[], now: number): Loss[] {
    const histories = new Map<string, History>();
    const losses: Loss[] = [];
    for (const { id, name, revision, status } of connections) {
      const known = this.#histories.get(revision);
      const history: History = known ?? { parts: new Map(), reportedAt: new Map() };
      histories.set(revision, history);
      // A status that comes with a new revision is still that of the spec before it.
      if (!known) continue;
      for (const [part, current] of partsIn(status)) {
        const { state } = current;
        const before = history.parts.get(part);
        if (state === "SUCCESS") history.parts.set(part, state);
        if (state === "ATTEMPTING") history.parts.delete(part);
        const isLost = state === "EXPIRED" || (state === "FAILED" && before !== undefined);
        if (!isLost || before === state) continue;
        history.parts.set(part, state);
        if (now - (history.reportedAt.get(state) ?? -Infinity) < QUIET_MS) continue;
        history.reportedAt.set(state, now);
        const expired = state === "EXPIRED";
        const what = expired ? "needs new credentials for" : "lost its connection to";
        const message = `"${name}" ${what} ${partTitles[part]}. ${causeOf(current) ?? ""}`;
        losses.push({ id, expired, message });
      }
    }
    this.#histories = histories;
    return losses;
  }
}
