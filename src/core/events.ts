import { sameJson } from "./json";

export interface Disposable {
  dispose(): unknown;
}

export type Event<T = void> = (listener: (value: T) => void) => Disposable;

/** The shape of `vscode.EventEmitter`, for code that also runs outside the editor. */
export class Emitter<T = void> {
  readonly #subscriptions = new Set<{ listener: (value: T) => void }>();

  readonly event: Event<T> = (listener) => {
    const subscription = { listener };
    this.#subscriptions.add(subscription);
    return { dispose: () => this.#subscriptions.delete(subscription) };
  };

  fire(value: T): void {
    for (const subscription of [...this.#subscriptions]) {
      if (this.#subscriptions.has(subscription)) subscription.listener(value);
    }
  }
}

export function anyOf(...events: Event<unknown>[]): Event {
  return (listener) => {
    const subscriptions = events.map((event) => event(() => listener()));
    return { dispose: () => subscriptions.forEach((subscription) => subscription.dispose()) };
  };
}

/** Fires when `event` does, if `read` then gives other JSON than the time before. */
export function whenDifferent(event: Event<unknown>, read: () => unknown): Event {
  return (listener) => {
    let known = read();
    return event(() => {
      const before = known;
      known = read();
      if (!sameJson(known, before)) listener();
    });
  };
}
