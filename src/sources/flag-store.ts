import type { Context } from "../core/context";
import type { Catalog } from "../core/definitions";
import { Emitter } from "../core/events";
import { reduce } from "../core/state/reduce";
import { type Effect, type FlagEvent, type FlagState, initialState } from "../core/state/state";

const TICK_MS = 60_000;

/** Holds one flag service's state. Sources and storage dispatch events, and carry out the effects. */
export class FlagStore {
  readonly #effects = new Emitter<Effect>();
  readonly onEffect = this.#effects.event;

  readonly #reduced = new Emitter<FlagEvent>();
  /** Fires after each event, whether or not it changed anything. */
  readonly onDidReduce = this.#reduced.event;

  #state: FlagState;
  #ticker?: ReturnType<typeof setInterval>;
  #isDisposed = false;

  constructor(catalog: Catalog, device: Context) {
    this.#state = initialState(catalog, device);
  }

  get state(): FlagState {
    return this.#state;
  }

  dispatch(event: FlagEvent): void {
    if (this.#isDisposed) return;
    const { state, effects } = reduce(this.#state, event, Date.now());
    this.#state = state;
    if (state.rules?.usesTime) {
      this.#ticker ??= setInterval(() => this.dispatch({ kind: "tick" }), TICK_MS);
    }
    for (const effect of effects) this.#effects.fire(effect);
    this.#reduced.fire(event);
  }

  dispose(): void {
    this.#isDisposed = true;
    clearInterval(this.#ticker);
  }
}
