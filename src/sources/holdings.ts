import {
  type Answer,
  carryOver,
  type Held,
  type Ledger,
  outranks,
  type Seen,
  takeAnswer,
  type Terms,
} from "../core/answers";
import type { Catalog } from "../core/definitions";
import { vetterOf } from "../core/flags";
import { type Log, warnOnce } from "../core/log";

type Taking = Parameters<typeof takeAnswer>[2];

/** One service's last good values: the device's, and apart from them the signed-in user's. */
export class Holdings {
  /** `undefined` until something has been heard or remembered. */
  device?: Ledger;
  user?: Ledger;
  /** What another window or an earlier run has stored. */
  stored?: ReadonlyMap<string, Seen>;
  /** A flag that the last answer could not tell, and why. */
  untold?: string;
  staleForMs = 5 * 60_000;

  readonly #warn: (problems: string[]) => void;
  readonly #problems = { device: [] as string[], user: [] as string[] };

  constructor(
    private readonly catalog: Catalog,
    log: Log,
  ) {
    this.#warn = warnOnce(log);
  }

  takeForDevice(answer: Answer, taking: Taking): void {
    const before = this.device ?? new Map<string, Held>();
    const ledger = this.#take("device", before, answer, taking);
    this.device = ledger;
    this.user &&= carryOver(this.user, before, ledger);
  }

  takeForUser(answer: Answer, origin: Held["origin"]): void {
    // A version belongs to the flag, so the device's may show that this answer lags.
    const before = new Map(this.user ?? this.device);
    const terms = this.#terms([]);
    for (const [key, held] of this.device ?? []) {
      if (!outranks(held, answer.get(key), terms)) continue;
      before.set(key, { ...(before.get(key) ?? held), version: held.version, at: held.at });
    }
    this.user = this.#take("user", before, answer, { origin });
  }

  /** The device's flags as they should be stored, and whether any is ahead of what is. */
  toKeep(): { flags: ReadonlyMap<string, Seen>; isAhead: boolean } {
    const [flags, terms] = [new Map<string, Seen>(this.device), this.#terms([])];
    let isAhead = false;
    for (const [key, stored] of this.stored ?? []) {
      const own = flags.get(key);
      isAhead ||= outranks(own, stored, terms);
      if (outranks(stored, own ?? { version: -Infinity }, terms)) flags.set(key, stored);
    }
    return { flags, isAhead };
  }

  #take(lane: "device" | "user", before: Ledger, answer: Answer, taking: Taking) {
    const problems = taking.isPatch ? this.#problems[lane] : [];
    const taken = takeAnswer(before, answer, taking, this.#terms(problems));
    this.untold = undefined;
    for (const [key, { problem }] of answer) {
      if (!problem) continue;
      problems.push((this.untold = `${key} keeps its last value: ${problem.replace(/\.$/, "")}.`));
    }
    this.#problems[lane] = [...new Set(problems)];
    this.#warn([...this.#problems.device, ...this.#problems.user]);
    return taken;
  }

  #terms(problems: string[]): Terms {
    const { catalog, staleForMs, stored: floor } = this;
    return { vet: vetterOf(catalog, problems), now: Date.now(), staleForMs, floor };
  }
}
