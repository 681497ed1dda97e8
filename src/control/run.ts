import { type Log, stackOf } from "../core/log";
import { Lifetime, type Scope } from "../core/scope";

/** One `whileEnabled`. However often it is wanted and not, it has one instance or none. */
export class Run {
  #isWanted = false;
  /** Wanted, and not started since. One that failed is not tried again until it is wanted anew. */
  #isDue = false;
  #current?: Lifetime;
  #ending?: Promise<void>;
  #hasTold = false;

  /** @param tell tells the user of a start that failed */
  constructor(
    private readonly start: (scope: Scope) => unknown,
    readonly feature: string | undefined,
    private readonly log: Log,
    private readonly tell?: (error: unknown) => void,
  ) {}

  /** Resolves when no teardown is under way. */
  get ended(): Promise<void> {
    return this.#ending ?? Promise.resolve();
  }

  want(isWanted: boolean): void {
    if (isWanted === this.#isWanted) return;
    this.#isWanted = this.#isDue = isWanted;
    if (isWanted) this.#begin();
    else this.#end();
  }

  #begin(): void {
    if (!this.#isDue || this.#ending) return;
    this.#isDue = false;
    const lifetime = (this.#current = new Lifetime((error) =>
      this.log.error(`A whileEnabled listener failed to end: ${stackOf(error)}`),
    ));
    lifetime.run(this.start, (error) => {
      this.log.error(`A whileEnabled listener failed to start: ${stackOf(error)}`);
      if (lifetime !== this.#current) return;
      this.#end();
      if (!this.#hasTold) this.tell?.(error);
      this.#hasTold = true;
    });
  }

  #end(): void {
    const lifetime = this.#current;
    if (!lifetime) return;
    this.#current = undefined;
    let resolve: () => void;
    this.#ending = new Promise((done) => (resolve = done));
    lifetime.end(() => {
      this.#ending = undefined;
      resolve();
      this.#begin();
    });
  }
}
