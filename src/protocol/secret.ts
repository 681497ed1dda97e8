import * as v from "valibot";
import { isRecord, valueAt, withValueAt } from "../core/json";

export const MASK = "********";

/** A string that prints, serialises and inspects as the mask. Only `reveal()` gives it up. */
export class Secret {
  readonly #value: string;

  constructor(value: string) {
    this.#value = value;
  }

  reveal(): string {
    return this.#value;
  }

  toString(): string {
    return MASK;
  }

  toJSON(): string {
    return MASK;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return MASK;
  }
}

export const secretSchema = v.pipe(
  v.string("must be text"),
  v.minLength(1, "must not be empty"),
  v.maxLength(16_384, "must be at most 16,384 characters"),
  v.check((text) => text !== MASK, "is the mask, and no secret is stored here to keep"),
  v.transform((text) => new Secret(text)),
);

/** Secrets in the clear, by dotted path. */
export type RevealedSecrets = Record<string, string>;

export function revealSecrets(value: unknown, path: string[] = []): RevealedSecrets {
  if (value instanceof Secret) return { [path.join(".")]: value.reveal() };
  if (!isRecord(value)) return {};
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, child]) =>
      Object.entries(revealSecrets(child, [...path, key])),
    ),
  );
}

/** Plain JSON, with the mask in place of each secret. */
export function maskSecrets(value: object): unknown {
  return JSON.parse(JSON.stringify(value));
}

/** Puts each secret back where `json` has the mask. */
export function restoreSecrets(json: unknown, secrets: RevealedSecrets): unknown {
  return Object.entries(secrets).reduce(
    (result, [path, secret]) =>
      valueAt(result, path) === MASK ? withValueAt(result, path, secret) : result,
    json,
  );
}
