import type { LoginModule } from "./jaas";
import type { Setting } from "./properties";

/** The options of a JAAS line. It remembers which were asked for, so that the rest can be listed. */
export class JaasOptions {
  readonly #used = new Set<string>();

  /** @param key of the line, as the file spells it */
  constructor(
    readonly key: string,
    private readonly module?: LoginModule,
  ) {}

  get isForKerberos(): boolean {
    return this.module?.className.endsWith("Krb5LoginModule") ?? false;
  }

  /** The first of these options that has a value. */
  get(...names: string[]): Setting | undefined {
    for (const name of names) {
      const value = this.module?.options.get(name);
      if (!value) continue;
      this.markUsed(name);
      return { key: this.key, value };
    }
    return undefined;
  }

  isTrue(name: string): boolean {
    return this.get(name)?.value.toLowerCase() === "true";
  }

  markUsed(name: string): void {
    this.#used.add(name);
  }

  unused(): string[] {
    return [...(this.module?.options.keys() ?? [])].filter((name) => !this.#used.has(name));
  }
}
