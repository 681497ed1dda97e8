import * as vscode from "vscode";
import type { Flow } from "./flow";
import { pick } from "./prompts";

const HINT_MS = 15_000;

/** Gives a new flow, or nothing if the user cancels. */
type Begin = () => Flow | Promise<Flow | undefined>;

/**
 * A window's flows share its one prompt. VS Code does not say whether a prompt was closed by Escape or
 * replaced by another, so a flow that loses its prompt is always kept, to be continued.
 */
export class Flows {
  /** The kind of each flow that is asking, or that has lost its prompt. */
  readonly #unfinished = new Map<Flow, string>();
  /** How many flows are using the prompt. */
  #asking = 0;
  readonly #waiting: (() => void)[] = [];

  /**
   * Offers to continue an unfinished flow of this kind, or else begins one.
   * @param kind what the flow does: add, import, or edit one revision of a connection
   */
  async run(kind: string, title: string, begin: Begin): Promise<void> {
    this.#asking += 1;
    try {
      const flow = await this.#choose(kind, title, begin);
      if (!flow) return;
      this.#unfinished.set(flow, kind);
      const outcome = await flow.run((work) => this.#inBackground(flow, kind, work));
      if (outcome === "closed" && flow.hasAnswersToLose) {
        const hint = "Signalbox has kept your answers for next time.";
        vscode.window.setStatusBarMessage(hint, HINT_MS);
      } else {
        this.#unfinished.delete(flow);
      }
    } finally {
      this.#release();
    }
  }

  async #choose(kind: string, title: string, begin: Begin): Promise<Flow | undefined> {
    const newestFirst = [...this.#unfinished.keys()].reverse();
    const flows = newestFirst.filter(
      (flow) => this.#unfinished.get(flow) === kind && flow.hasAnswersToLose,
    );
    if (flows.length === 0) return begin();
    const offer = flows.map(({ name }, index) => ({
      value: String(index),
      label: `Continue "${name}"`,
    }));
    const reply = await pick({ title, step: 1 }, "Your earlier answers were kept", [
      ...offer,
      { value: "new", label: "Start Over" },
    ]);
    if (typeof reply !== "string") return undefined;
    if (reply !== "new") return flows[Number(reply)];
    for (const flow of flows) this.#unfinished.delete(flow);
    return begin();
  }

  /** A slow test's result must not replace the question that its user has gone on to. */
  async #inBackground<T>(flow: Flow, kind: string, work: Promise<T>): Promise<T> {
    // It goes on by itself, so it is not offered meanwhile.
    this.#unfinished.delete(flow);
    this.#release();
    try {
      return await work;
    } finally {
      while (this.#asking > 0) await new Promise<void>((wake) => this.#waiting.push(wake));
      this.#asking += 1;
      this.#unfinished.set(flow, kind);
    }
  }

  #release(): void {
    this.#asking -= 1;
    for (const wake of this.#waiting.splice(0)) wake();
  }
}
