/** The `AbortSignal` of Node or the DOM where their types are present, and otherwise what the two share. */
type Signal = typeof globalThis extends { AbortSignal: { prototype: infer Present } }
  ? Present
  : {
      readonly aborted: boolean;
      readonly reason: unknown;
      throwIfAborted(): void;
      addEventListener(type: "abort", listener: () => void, options?: { once?: boolean }): void;
      removeEventListener(type: "abort", listener: () => void): void;
    };

/** If its disposal returns a promise, that is awaited. */
type AnyDisposable =
  { dispose(): unknown } | { [Symbol.dispose](): unknown } | { [Symbol.asyncDispose](): unknown };

/** A lifetime. What is added to it ends with it, last in first out. */
export interface Scope {
  /** If the scope has already ended, they are disposed at once. */
  add(...disposables: AnyDisposable[]): void;
  readonly signal: Signal;
}
