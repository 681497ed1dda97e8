import * as v from "valibot";
import { Emitter } from "../core/events";
import type { FlagValues } from "../core/flags";
import { sameJson } from "../core/json";
import { type Log, messageOf } from "../core/log";
import { noticeSchema } from "../core/notices";
import { type Verdict, verdictIn } from "../core/verdict";
import { FIRST_ANSWER_MS } from "../sources/follower";
import type { State } from "./api";
import type { Records } from "../platform/records";

/** Only a disabled verdict is stored. */
export const disabledSchema = v.object({ notices: v.array(noticeSchema) });

export interface VerdictMemory {
  records: Records<v.InferOutput<typeof disabledSchema>>;
  /** Stands for this extension version and client-side ID. */
  id: string;
}

/** Decides whether this version may run. An outage never changes its mind. */
export class KillSwitch {
  state: State = "starting";
  verdict: Verdict = { enabled: true };
  /** Whether the service itself has given a verdict in this window. */
  hasHeard = false;

  readonly #decided = new Emitter();
  /** Fires for a decision that `hear` did not bring. */
  readonly onDidDecide = this.#decided.event;
  readonly ready: Promise<void>;
  readonly #patience: NodeJS.Timeout;
  readonly #subscription;
  #resolveReady!: () => void;
  #recalled = false;
  #waiting: boolean;

  constructor(
    private readonly memory: VerdictMemory,
    hasService: boolean,
    private readonly log: Log,
    /** Other stored state that should be there before anything is enabled. */
    alsoLoaded?: Promise<void>,
  ) {
    this.ready = new Promise((resolve) => (this.#resolveReady = resolve));
    this.#waiting = hasService;
    this.#patience = setTimeout(() => {
      this.#waiting = false;
      this.#decide();
      this.#decided.fire();
    }, FIRST_ANSWER_MS);
    this.#subscription = memory.records.onDidChange(() => this.#recall());
    void Promise.all([memory.records.loaded, alsoLoaded]).then(() => this.#recall());
  }

  /** An attempt to reach the service has ended. These are its last good values, if any. */
  hear(values: FlagValues | undefined): void {
    this.#waiting = false;
    const verdict = verdictIn(values);
    if (verdict && (!this.hasHeard || !sameJson(verdict, this.verdict))) {
      this.hasHeard = true;
      this.verdict = verdict;
      this.#remember(verdict);
    }
    this.#decide();
  }

  dispose(): void {
    clearTimeout(this.#patience);
    this.#subscription.dispose();
    this.#resolveReady();
  }

  /** What an earlier run or another window was told holds until this one is told itself. */
  #recall(): void {
    this.#recalled = true;
    if (!this.hasHeard) {
      const stored = this.memory.records.entries.get(this.memory.id);
      this.verdict = stored ? { enabled: false, notices: stored.notices } : { enabled: true };
    }
    this.#decide();
    this.#decided.fire();
  }

  #decide(): void {
    if (!this.hasHeard && (this.#waiting || !this.#recalled)) return;
    clearTimeout(this.#patience);
    this.state = this.verdict.enabled ? "enabled" : "disabled";
    this.#resolveReady();
  }

  #remember(verdict: Verdict): void {
    const { records, id } = this.memory;
    const saving = verdict.enabled
      ? records.delete(id)
      : records.put(id, { notices: [...verdict.notices] });
    saving.catch((error: unknown) =>
      this.log.warn(`The verdict was not saved: ${messageOf(error)}`),
    );
  }
}
