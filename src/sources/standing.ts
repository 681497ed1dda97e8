import type { Log } from "../core/log";

/** Whether a service answers. An outage is logged once for each cause, not at each poll. */
export class Standing {
  answeredAt?: string;
  /** Why the last attempt failed, if it did. */
  fault?: string;
  warning?: string;
  readonly #causesLogged = new Set<string>();

  constructor(
    private readonly name: string,
    private readonly log: Log,
  ) {}

  answered(): void {
    this.answeredAt = new Date().toISOString();
  }

  recovered(): void {
    if (this.fault) this.log.info(`${this.name} answers again.`);
    this.fault = undefined;
    this.#causesLogged.clear();
  }

  failed(cause: string): void {
    this.fault = cause;
    if (this.#causesLogged.has(cause)) return;
    this.#causesLogged.add(cause);
    this.log.warn(`${this.name} failed, so its last values hold. ${cause}`);
  }

  warn(message: string): void {
    if (message !== this.warning) this.log.warn(message);
    this.warning = message;
  }
}
