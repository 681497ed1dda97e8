import * as vscode from "vscode";
import type { Flow } from "./flow";
import { pick } from "./prompts";

const HINT_MS = 15_000;

/**
 * A window's flows share its one prompt. VS Code does not say whether a prompt was closed by Escape or
 * replaced by another, so a flow that loses its prompt is always kept, to be continued.
 */
export class Flows {
  /** By what they were doing: adding, importing, or editing one revision of a connection. */
  readonly #unfinished = new Map<string, Flow[]>();
  /** How many flows are using the prompt. */
  #asking = 0;
  readonly #waiting: (() => void)[] = [];

  /**
   * Offers to continue an unfinished flow of this kind, or else starts one.
   * @param begin gives nothing if the user cancels
   */
  async run(kind: string, title: string, begin: () => Flow | Promise<Flow | undefined>) {
    this.#asking += 1;
    try {
      const flow = await this.#choose(kind, title, begin);
      const outcome = await flow?.run((work) => this.#inBackground(work));
      if (outcome !== "closed" || !flow?.hasAnswersToLose) return;
      this.#unfinished.set(kind, [flow, ...(this.#unfinished.get(kind) ?? [])]);
      vscode.window.setStatusBarMessage("Signalbox has kept your answers for next time.", HINT_MS);
    } finally {
      this.#release();
    }
  }

  async #choose(kind: string, title: string, begin: () => Flow | Promise<Flow | undefined>) {
    const unfinished = this.#unfinished.get(kind) ?? [];
    if (unfinished.length === 0) return begin();
    const offer = unfinished.map(({ name }, index) => ({
      value: String(index),
      label: `Continue "${name}"`,
    }));
    const reply = await pick({ title, step: 1 }, "Your earlier answers were kept", [
      ...offer,
      { value: "new", label: "Start Over" },
    ]);
    if (typeof reply !== "string") return undefined;
    if (reply !== "new") return unfinished.splice(Number(reply), 1)[0];
    unfinished.length = 0;
    return begin();
  }

  /** A slow test's result must not replace the question that its user has gone on to. */
  async #inBackground<T>(work: Promise<T>): Promise<T> {
    this.#release();
    try {
      return await work;
    } finally {
      while (this.#asking > 0) await new Promise<void>((wake) => this.#waiting.push(wake));
      this.#asking += 1;
    }
  }

  #release(): void {
    this.#asking -= 1;
    for (const wake of this.#waiting.splice(0)) wake();
  }
}
