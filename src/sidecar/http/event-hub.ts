import type { ServerResponse } from "node:http";
import type { Event } from "../../core/events";
import { serveEvents } from "../../platform/node/loopback";

interface Topic {
  onDidChange: Event;
  body(): unknown;
}

/** Each event holds a whole list, so a burst of changes must not become a burst of events. */
const QUIET_MS = 25;

/** Sends each topic's body to its subscribers: on connecting, and then when it changes. */
export class EventHub {
  readonly #subscribers = new Set<(name: string, json: string) => void>();
  readonly #changed = new Map<string, Topic>();
  #timer?: NodeJS.Timeout;

  constructor(private readonly topics: Record<string, Topic>) {
    for (const [name, topic] of Object.entries(topics)) {
      topic.onDidChange(() => {
        if (this.#subscribers.size === 0) return;
        this.#changed.set(name, topic);
        this.#timer ??= setTimeout(() => this.#flush());
      });
    }
  }

  subscribe(response: ServerResponse): void {
    if (response.destroyed) return;
    const send = serveEvents(response);
    for (const [name, topic] of Object.entries(this.topics)) {
      send(name, JSON.stringify(topic.body()));
    }
    this.#subscribers.add(send);
    response.on("close", () => this.#subscribers.delete(send));
  }

  dispose(): void {
    clearTimeout(this.#timer);
  }

  #flush(): void {
    this.#timer = this.#changed.size > 0 ? setTimeout(() => this.#flush(), QUIET_MS) : undefined;
    for (const [name, topic] of this.#changed) {
      const json = JSON.stringify(topic.body());
      for (const send of this.#subscribers) send(name, json);
    }
    this.#changed.clear();
  }
}
