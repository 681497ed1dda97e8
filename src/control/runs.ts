import type { Log } from "../core/log";
import type { Scope } from "../core/scope";
import type { Controller } from "./controller";
import { Run } from "./run";

/** Starts and ends each `whileEnabled` as the decision changes. */
export class Runs {
  readonly #runs: { run: Run; feature?: string }[] = [];
  #isDisposed = false;

  constructor(
    private readonly controller: Pick<Controller, "decision" | "ready" | "onDidUpdate">,
    private readonly log: Log,
    private readonly onFailure?: (error: unknown) => void,
  ) {
    controller.onDidUpdate(() => this.#follow());
  }

  add(start: (scope: Scope) => unknown, feature?: string): void {
    this.#runs.push({ run: new Run({ start, log: this.log, onFailure: this.onFailure }), feature });
    this.#follow();
  }

  /** Resolves once the state is decided, and the starts that are then under way have ended. */
  async started(): Promise<void> {
    await this.controller.ready;
    await Promise.all(this.#runs.map(({ run }) => run.started()));
  }

  /** Resolves when every teardown has ended. */
  async dispose(): Promise<void> {
    this.#isDisposed = true;
    this.#follow();
    await Promise.all(this.#runs.map(({ run }) => run.ended()));
  }

  /** Ends come first, and in reverse, as in one scope. A start may itself change what is wanted. */
  #follow(): void {
    for (const { run, feature } of this.#runs.toReversed()) {
      if (!this.#isWanted(feature)) run.want(false);
    }
    for (const { run, feature } of [...this.#runs]) run.want(this.#isWanted(feature));
  }

  #isWanted(feature: string | undefined): boolean {
    const { state, features } = this.controller.decision;
    if (this.#isDisposed || state !== "enabled") return false;
    return feature === undefined || features.get(feature)?.enabled === true;
  }
}
