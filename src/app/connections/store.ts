import { randomUUID } from "node:crypto";
import * as v from "valibot";
import { parseJson } from "../../core/json";
import type { ConnectionSpec } from "../../protocol/connection-spec";
import { MASK, maskSecrets, type RevealedSecrets, revealSecrets } from "../../protocol/secret";
import type { Records } from "../../platform/records";
import { type SavedConnection, savedConnections } from "./saved";

/** The part of `vscode.SecretStorage` that is used. */
interface SecretStorage {
  get(key: string): PromiseLike<string | undefined>;
  store(key: string, value: string): PromiseLike<void>;
  delete(key: string): PromiseLike<void>;
}

const secretsSchema = v.fallback(v.record(v.string(), v.string()), {});

/** Specs go to files, and secrets to SecretStorage alone. */
export class ConnectionStore {
  constructor(
    readonly records: Records<SavedConnection>,
    private readonly secrets: SecretStorage,
  ) {}

  /** Empty if they are gone. The storage is asked only if needed, since that can raise a prompt. */
  async secretsOf(saved: SavedConnection): Promise<RevealedSecrets> {
    if (!hasSecrets(saved)) return {};
    return v.parse(secretsSchema, parseJson((await this.secrets.get(keyOf(saved))) ?? ""));
  }

  async lacksSecrets(saved: SavedConnection): Promise<boolean> {
    return hasSecrets(saved) && (await this.secrets.get(keyOf(saved))) === undefined;
  }

  /** The old secrets are deleted last, so that any failure leaves one version whole. */
  async save(id: string, spec: ConnectionSpec): Promise<void> {
    const before = this.records.entries.get(id);
    const saved = savedConnections.read({
      spec: maskSecrets({ ...spec, id }),
      revision: randomUUID(),
    });
    if (!saved) throw new Error("A connection needs a name and a type.");
    if (hasSecrets(saved)) {
      await this.secrets.store(keyOf(saved), JSON.stringify(revealSecrets(spec)));
    }
    try {
      await this.records.put(id, saved);
    } catch (error) {
      await this.#deleteSecrets(saved);
      throw error;
    }
    await this.#deleteSecrets(before);
  }

  async delete(id: string): Promise<void> {
    const before = this.records.entries.get(id);
    await this.records.delete(id);
    await this.#deleteSecrets(before);
  }

  async #deleteSecrets(saved: SavedConnection | undefined): Promise<void> {
    if (saved && hasSecrets(saved)) await this.secrets.delete(keyOf(saved));
  }
}

export function hasSecrets({ spec }: { spec: unknown }): boolean {
  return JSON.stringify(spec).includes(JSON.stringify(MASK));
}

function keyOf({ revision }: SavedConnection): string {
  return `connection.${revision}`;
}
