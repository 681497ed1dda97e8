/** The `AbortSignal` of Node or the DOM where their types are present, and else the part of it in both. */
type Signal = typeof globalThis extends { AbortSignal: { prototype: infer Present } }
  ? Present
  : {
      readonly aborted: boolean;
      readonly reason: unknown;
      throwIfAborted(): void;
      addEventListener(type: "abort", listener: () => void, options?: { once?: boolean }): void;
      removeEventListener(type: "abort", listener: () => void): void;
    };

/** If it gives a promise, that is awaited. */
type Endable =
  { dispose(): unknown } | { [Symbol.dispose](): unknown } | { [Symbol.asyncDispose](): unknown };

/** A lifetime. What is added to it ends with it, last in first out. */
export interface Scope {
  /** If the scope has already ended, they are disposed at once. */
  add(...disposables: Endable[]): void;
  readonly signal: Signal;
}
