import {
  type Answer,
  carryOver,
  type Held,
  isRecent,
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
  /** Whether the last answer for the device held a stale version. */
  lags = false;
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
    const { ledger, lags } = this.#take("device", before, answer, taking);
    this.device = ledger;
    this.lags = lags;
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
    this.user = this.#take("user", before, answer, { origin }).ledger;
  }

  /** Takes the versions that another window has just heard, as if they had been heard here. */
  catchUp(memory: ReadonlyMap<string, Seen>): void {
    const terms = this.#terms([]);
    const isNews = ([key, seen]: [string, Seen]) =>
      seen.version !== undefined &&
      seen.version !== this.device?.get(key)?.version &&
      isRecent(seen, terms);
    const news = new Map([...memory].filter(isNews));
    if (news.size > 0) this.takeForDevice(news, { origin: "heard", isPatch: true });
  }

  /** Whether any flag of ours is ahead of these. */
  isAheadOf(memory: ReadonlyMap<string, Seen>): boolean {
    const terms = this.#terms([]);
    return [...memory].some(([key, seen]) => outranks(this.device?.get(key), seen, terms));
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
    return { vet: vetterOf(this.catalog, problems), now: Date.now(), staleForMs: this.staleForMs };
  }
}
