import { type Ledger, sameAnswers, sameValues, type Seen } from "../core/answers";
import type { Context } from "../core/context";
import type { Catalog } from "../core/definitions";
import { Emitter } from "../core/events";
import type { Health } from "../core/health";
import { sameJson } from "../core/json";
import type { Log } from "../core/log";
import type { Fault } from "../platform/fault";
import type { Send } from "../platform/platform";
import { withDeadline } from "../platform/timing";
import { Holdings } from "./holdings";
import { type Occasion, Pace } from "./pace";
import type { News, Source } from "./source";
import { Standing } from "./standing";
import { StreamWatch } from "./stream-watch";

/** How long a start waits for a service's first answer. */
export const FIRST_ANSWER_MS = 2000;

const STREAM_DELAY_MS = 250;

const defaultTiming = {
  timeoutMs: 10_000,
  firstRetryMs: 1000,
  longestRetryMs: 30_000,
  /** LaunchDarkly sends a heartbeat every three minutes. */
  silenceMs: 300_000,
};

export type Timing = Partial<typeof defaultTiming> & { periodMs?: number };

/** The one loop. It follows any source, for the device and for whoever is signed in. */
export class Follower {
  readonly holdings: Holdings;
  readonly standing: Standing;
  /** The device's values by someone else who follows it. While ours agree, no poll for it falls due. */
  told?: ReadonlyMap<string, Seen>;

  readonly #changed = new Emitter();
  /** Fires when the values or the health change, and when the service pushes anything. */
  readonly onDidChange = this.#changed.event;
  readonly #timing;
  #following?: { source: Source; device: Context; pace: Pace; stream?: StreamWatch };
  #user?: Context;
  #mode: "running" | "paused" | "disposed" = "running";
  /** Counts the answers that were pushed. A poll that one of them overtook is dropped. */
  #pushes = 0;
  #announced?: { device?: Ledger; user?: Ledger; status: unknown };

  /** @param name for the log */
  constructor(
    name: string,
    catalog: Catalog,
    private readonly log: Log,
    timing: Timing = {},
  ) {
    this.holdings = new Holdings(catalog, log);
    this.standing = new Standing(name, log);
    this.#timing = { ...defaultTiming, ...timing };
  }

  get source(): Source | undefined {
    return this.#following?.source;
  }

  get health(): Health {
    const { answeredAt, fault, warning } = this.standing;
    const { device, untold } = this.holdings;
    if (!this.#following) return { state: "not_configured" };
    if (this.#mode === "paused") return { state: "off", answeredAt };
    if (fault || !answeredAt) {
      return { state: device ? "remembered" : "unreachable", message: fault, answeredAt };
    }
    const { isDelivering, doubt } = this.#following.stream ?? {};
    const message = untold ?? warning ?? doubt;
    return { state: isDelivering ? "streaming" : "polling", message, answeredAt };
  }

  /**
   * Resolves when the first poll has ended. Never rejects.
   * @param send to hold the source's stream open with. Without it, there are only polls
   */
  async start(source: Source, device: Context, send?: Send): Promise<void> {
    if (this.#mode === "disposed") return source.dispose?.();
    const timing = this.#timing;
    const periodMs = timing.periodMs ?? source.periodMs ?? 60_000;
    const pace = new Pace({
      ...{ periodMs, firstRetryMs: timing.firstRetryMs },
      poll: (occasion, signal) => this.#poll(occasion, periodMs, signal),
      onDidPoll: (fault) => this.#conclude(fault),
    });
    const onNews = (news: News) => this.#hear(news);
    const onDrop = (cause: string) => {
      this.log.debug(cause);
      this.#announce();
    };
    const stream = send && new StreamWatch({ send, timing, onNews, onDrop });
    this.#following = { source, device, pace, stream };
    this.holdings.staleForMs = source.staleForMs ?? this.holdings.staleForMs;
    source.onNews?.(onNews);
    this.#evaluate();
    return this.#followMode();
  }

  /** Polls now, unless the service has asked for a rest. Never rejects. */
  async refresh(): Promise<void> {
    await this.#following?.pace.now("asked");
  }

  /** No value that was fetched for the user before is served again. */
  setUser(user: Context | undefined): void {
    if (sameJson(user, this.#user)) return;
    this.#user = user;
    this.holdings.user = undefined;
    this.#evaluate();
    if (!this.source?.evaluate) {
      this.#following?.pace.abandon();
      void this.refresh();
    }
    this.#announce();
  }

  /** While paused, nothing is sent. */
  setPaused(isPaused: boolean): void {
    if (this.#mode !== (isPaused ? "running" : "paused")) return;
    this.#mode = isPaused ? "paused" : "running";
    void this.#followMode();
    this.#announce();
  }

  /**
   * Takes the device's values from an earlier run, or from another window or process.
   * @param isCurrent whether they come from someone whom the service is answering right now
   */
  recall(memory: ReadonlyMap<string, Seen>, isCurrent = false): void {
    if (isCurrent) this.holdings.takeForDevice(memory, { origin: "heard" });
    else this.holdings.stored = memory;
    if (!isCurrent && !this.standing.answeredAt) {
      this.holdings.takeForDevice(memory, { origin: "stored" });
      this.#evaluate();
    }
    this.#announce();
  }

  dispose(): void {
    this.#mode = "disposed";
    void this.#followMode();
    this.#following?.pace.dispose();
    this.source?.dispose?.();
  }

  #followMode(): Promise<void> | undefined {
    const { source, pace, stream } = this.#following ?? {};
    if (this.#mode !== "running") {
      pace?.stop();
      stream?.follow(undefined);
      return undefined;
    }
    // The stream waits for the first answer, which it would otherwise slow down.
    const timer = source?.stream && setTimeout(() => void this.#followStream(), STREAM_DELAY_MS);
    return source?.poll && pace?.start().finally(() => clearTimeout(timer));
  }

  async #followStream(): Promise<void> {
    if (!this.#following?.stream) return;
    const { source, device, stream } = this.#following;
    const found = await source.stream?.(device);
    if (this.#mode === "running") stream.follow(found);
  }

  async #poll(occasion: Occasion, periodMs: number, round: AbortSignal) {
    if (!this.#following) return undefined;
    const { source, device, pace, stream } = this.#following;
    const { holdings, standing } = this;
    const ask = async (context: Context) => {
      const poll = async (signal: AbortSignal) => source.poll?.(context, signal);
      const answer = await withDeadline(this.#timing.timeoutMs, round, poll);
      round.throwIfAborted();
      return answer;
    };

    const isRoutine = occasion === "due" && !standing.fault;
    const age = Date.now() - (source.fetchedAt?.() ?? -Infinity);
    if (isRoutine && age >= 0 && age < periodMs) {
      standing.answered();
      return age;
    }
    const agreesWithTold = this.told && sameValues(this.told, holdings.device);
    if (!(isRoutine && standing.answeredAt && agreesWithTold)) {
      const [pushes, stored] = [this.#pushes, holdings.stored];
      let answer = await ask(device);
      // With no versions to go by, another window may have heard something later since this one asked.
      const hasVersions = [...(answer?.values() ?? [])].some(
        ({ version }) => version !== undefined,
      );
      const isInDoubt =
        !sameValues(stored, holdings.stored) && !sameValues(answer, holdings.stored);
      if (answer && !hasVersions && isInDoubt) answer = await ask(device);
      standing.answered();
      const before = holdings.device;
      if (answer && pushes === this.#pushes) holdings.takeForDevice(answer, { origin: "heard" });
      const wasPinged = occasion === "pinged" || pace.next === "pinged";
      const isNews = !wasPinged && !sameAnswers(before, holdings.device);
      if (isNews && stream?.isDelivering) stream.reopen();
    }
    if (this.#user && !source.evaluate) {
      // The kill switch does not wait for the user's values.
      this.#announce();
      const answer = await ask(this.#user);
      if (answer) holdings.takeForUser(answer, "heard");
    }
    return undefined;
  }

  #conclude(fault?: Fault): void {
    if (fault) this.standing.failed(fault.message);
    else this.standing.recovered();
    this.#evaluate();
    this.#announce();
    void this.#followStream();
  }

  #hear(news: News): void {
    const { standing } = this;
    if (news.kind === "answer" || (news.kind === "patch" && standing.answeredAt)) {
      this.#pushes++;
      this.holdings.takeForDevice(news.answer, { origin: "heard", isPatch: news.kind === "patch" });
      standing.answered();
      standing.recovered();
      if (this.#user) void this.#following?.pace.now("pinged");
    } else if (news.kind === "rules") {
      if (news.isServed) standing.answered();
      this.#evaluate();
    } else if (news.kind === "fault") standing.failed(news.fault.message);
    else if (news.kind === "warning") standing.warn(news.message);
    // A patch too, since it means nothing without the values that it patches.
    else void this.#following?.pace.now("pinged");
    this.#announce(["answer", "patch", "ping"].includes(news.kind));
  }

  #evaluate(): void {
    const origin = this.standing.answeredAt ? "heard" : "evaluated";
    const forDevice = this.#following?.source.evaluate?.(this.#following.device);
    const forUser = this.#user && this.source?.evaluate?.(this.#user);
    if (forDevice) this.holdings.takeForDevice(forDevice, { origin });
    if (forUser) this.holdings.takeForUser(forUser, origin);
  }

  #announce(wasPushed = false): void {
    const { device, user } = this.holdings;
    const { state, message } = this.health;
    const known = this.#announced;
    // To hear what was only remembered is news too.
    const unheard = [...(device?.values() ?? [])].filter(({ origin }) => origin !== "heard");
    const status = [state, message, unheard.length];
    this.#announced = { device, user, status };
    const isSame =
      sameJson(known?.status, status) &&
      sameAnswers(known?.device, device) &&
      sameAnswers(known?.user, user);
    if ((wasPushed || !isSame) && this.#mode !== "disposed") this.#changed.fire();
  }
}
