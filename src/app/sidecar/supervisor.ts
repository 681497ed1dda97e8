import { type Disposable, Emitter } from "../../core/events";
import { type Log, messageOf } from "../../core/log";
import { createQueue } from "../../platform/queues";
import { backoff, pause, withDeadline } from "../../platform/timing";
import type { Handshake } from "../../protocol/sidecar-process";
import type { SidecarProcess } from "./process";

export type SupervisorState =
  | { kind: "stopped" }
  | { kind: "starting" }
  | { kind: "running" }
  | { kind: "failed"; cause: string };

export const supervisorTiming = {
  startMs: 15_000,
  firstRetryMs: 250,
  /** A process that lasted this long did not fail quickly. */
  steadyMs: 60_000,
  probeEveryMs: 60_000,
  /** A call that takes longer brings the next probe forward. */
  slowCallMs: 2000,
  probeTimeoutMs: 5000,
};

const MAX_QUICK_FAILURES = 5;
/** More than one, because a laptop that wakes from sleep misses one through no fault of the process. */
const MAX_MISSED_PROBES = 2;

interface SupervisorOptions {
  spawn(): Promise<SidecarProcess>;
  /** Makes a new process ready for use. The signal aborts when it is gone. */
  connect(handshake: Handshake, session: AbortSignal): Promise<void>;
  probe(handshake: Handshake, signal: AbortSignal): Promise<unknown>;
  log: Log;
  timing: typeof supervisorTiming;
}

/** Keeps one sidecar alive. Runs take turns, so there are never two processes. */
export class Supervisor {
  state: SupervisorState = { kind: "stopped" };

  readonly #changed = new Emitter();
  readonly onDidChange = this.#changed.event;
  readonly #enqueue = createQueue();
  #run?: AbortController;
  /** Aborting it ends the wait for the next probe. */
  #probeWait?: AbortController;

  constructor(private readonly options: SupervisorOptions) {}

  /** Supervises until the result is disposed. */
  start(): Disposable {
    this.#begin();
    return {
      dispose: () => {
        this.#run?.abort();
        this.#run = undefined;
        this.#enter({ kind: "stopped" });
      },
    };
  }

  restart(): void {
    if (this.#run) this.#begin();
  }

  /** Passes the call's result on. If the call is slow, the process is probed at once. */
  probeIfSlow<T>(call: Promise<T>): Promise<T> {
    const timer = setTimeout(() => this.#probeWait?.abort(), this.options.timing.slowCallMs);
    return call.finally(() => clearTimeout(timer));
  }

  #begin(): void {
    this.#run?.abort();
    this.#run = new AbortController();
    const { signal } = this.#run;
    this.#enter({ kind: "starting" });
    void this.#enqueue(() => this.#supervise(signal));
  }

  async #supervise(signal: AbortSignal): Promise<void> {
    const { log, timing } = this.options;
    const isWanted = () => !signal.aborted;
    for (let failures = 1; isWanted(); failures++) {
      const began = Date.now();
      const cause = await this.#runOnce(signal).catch(messageOf);
      if (!isWanted()) return;
      log.warn(`The sidecar stopped. ${cause}`);
      if (Date.now() - began > timing.steadyMs) failures = 1;
      if (failures === MAX_QUICK_FAILURES) return this.#enter({ kind: "failed", cause });
      this.#enter({ kind: "starting" });
      await pause(backoff(failures - 1, timing.firstRetryMs, Infinity), signal);
    }
  }

  /** Resolves, with the cause, once the process is gone. */
  async #runOnce(signal: AbortSignal): Promise<string> {
    const child = await this.options.spawn();
    const session = new AbortController();
    const end = () => {
      session.abort();
      this.#probeWait?.abort();
      child.stop();
    };
    if (signal.aborted) end();
    signal.addEventListener("abort", end);
    try {
      return await Promise.race([child.exited, this.#monitor(child, session.signal)]);
    } finally {
      signal.removeEventListener("abort", end);
      end();
      await child.exited;
    }
  }

  /** Connects and then probes. It resolves, with the cause, if the process stops answering. */
  async #monitor(child: SidecarProcess, session: AbortSignal): Promise<string> {
    const { timing, log } = this.options;
    const handshake = await withDeadline(timing.startMs, session, async () => {
      const handshake = await child.handshake;
      await this.options.connect(handshake, session);
      return handshake;
    });
    session.throwIfAborted();
    log.info("The sidecar is running.");
    this.#enter({ kind: "running" });

    let missed = 0;
    while (missed < MAX_MISSED_PROBES && !session.aborted) {
      this.#probeWait = new AbortController();
      if (missed === 0) await pause(timing.probeEveryMs, this.#probeWait.signal);
      try {
        const probe = (signal: AbortSignal) => this.options.probe(handshake, signal);
        await withDeadline(timing.probeTimeoutMs, session, probe);
        missed = 0;
      } catch {
        missed++;
      }
    }
    return "It stopped answering.";
  }

  #enter(state: SupervisorState): void {
    this.state = state;
    this.#changed.fire();
  }
}
