import type * as vscode from "vscode";
import type { Catalog } from "../../core/definitions";
import type { Disposable } from "../../core/events";
import { type Log, stackOf } from "../../core/log";
import { pause } from "../../platform/timing";
import type { ReleaseControl } from "../api";
import type { ExtensionModule } from "./api";
import { copyWith } from "./copy";
import { waitAtMost } from "./wait";

/** VS Code gives `deactivate` this long when a window closes. */
const DEACTIVATE_MS = 5_000;
/** The limit during `activate`, for which `deactivate` may be waiting while VS Code waits for us. */
const EARLY_DEACTIVATE_MS = 500;
const SECOND_TRY_MS = 3_000;

/** The one call of the author's `activate`, and the undoing of it. */
export class Activation {
  /** What `activate` gave or threw. */
  readonly result: Promise<unknown>;
  /** Resolves when `activate` has ended, however it ended. */
  readonly ended: Promise<void>;

  readonly #subscriptions: Disposable[] = [];
  readonly #closed = new AbortController();
  #progress: "activating" | "activated" | "failed" = "activating";

  constructor(
    private readonly module: ExtensionModule<Catalog, unknown>,
    context: vscode.ExtensionContext,
    control: ReleaseControl<Catalog>,
    private readonly log: Log,
  ) {
    // With a list of its own, the extension can be disposed while release control goes on.
    const ownContext = copyWith(context, { subscriptions: this.#subscriptions });
    if (Object.isFrozen(context)) Object.freeze(ownContext);
    // A `deactivate` that disposes the control would end the notice, and any hope of a revival.
    const ownControl = copyWith(control, { dispose: () => Promise.resolve() });

    // As in VS Code, a module with no `activate` is its own API.
    this.result = new Promise((resolve) => {
      resolve(module.activate ? module.activate(ownContext, ownControl) : module);
    });
    this.ended = this.result.then(
      () => {
        this.#progress = "activated";
      },
      () => {
        this.#progress = "failed";
      },
    );
  }

  /** For a kill. As in VS Code, an extension that failed to activate is not deactivated. */
  async deactivate(): Promise<void> {
    if (this.#progress === "failed") return;
    const limit = this.#progress === "activating" ? EARLY_DEACTIVATE_MS : DEACTIVATE_MS;
    const deactivating = this.#attemptTwice("deactivate()", () => this.module.deactivate?.());
    await waitAtMost(limit, deactivating);
  }

  /** For a kill. Whatever is subscribed after this is disposed at once. */
  async disposeSubscriptions(): Promise<void> {
    const disposeEach = (items: Disposable[]) =>
      Promise.all(items.map((item) => this.#attemptTwice("A subscription", () => item.dispose())));
    Object.defineProperty(this.#subscriptions, "push", {
      value: (...items: Disposable[]) => {
        void disposeEach(items);
        return 0;
      },
    });
    // What `activate` adds by other means than `push` is found when it ends.
    await Promise.all([
      disposeEach(this.#subscriptions.splice(0)),
      this.ended.then(() => disposeEach(this.#subscriptions.splice(0))),
    ]);
  }

  /** For a window that closes. */
  async deactivateAtClose(): Promise<void> {
    if (this.#progress !== "failed") await this.module.deactivate?.();
  }

  /** For a window that closes. */
  dispose(): void {
    this.#closed.abort();
    for (const item of this.#subscriptions.splice(0)) {
      void this.#attempt("A subscription", () => item.dispose());
    }
  }

  /** A language client refuses to stop while it is starting, so a step that fails gets a second try. */
  async #attemptTwice(what: string, step: () => unknown): Promise<void> {
    if (await this.#attempt(what, step)) return;
    const { signal } = this.#closed;
    void this.ended.then(async () => {
      await pause(SECOND_TRY_MS, signal);
      if (!signal.aborted) await this.#attempt(what, step);
    });
  }

  async #attempt(what: string, step: () => unknown): Promise<boolean> {
    try {
      await step();
      return true;
    } catch (error) {
      this.log.error(`${what} failed while the extension was being stopped: ${stackOf(error)}`);
      return false;
    }
  }
}
