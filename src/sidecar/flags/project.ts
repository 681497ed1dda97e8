import { type Device, deviceContext, userContext } from "../../core/context";
import { type Account, userOf } from "../../protocol/account";
import type { Catalog } from "../../core/definitions";
import { expectations, type FlagValues, vetFlags } from "../../core/flags";
import { type Log, warnOnce } from "../../core/log";
import { fetchEvaluations, FlagPoller, type PollTiming } from "../../sources/follower";
import type { Send } from "../../platform/platform";
import { evaluationUrl, valuesOf } from "../../sources/launchdarkly/protocol";

export interface Evaluating {
  catalog: Catalog;
  device: Device;
  baseUrl?: string;
  send: Send;
  log: Log;
}

interface ProjectOptions extends Evaluating, PollTiming {
  name: string;
  clientSideId: string;
  onDidPoll(): void;
}

/** One LaunchDarkly project's last good values. */
export class Project {
  readonly poller: FlagPoller;
  readonly #warn: (problems: string[]) => void;
  #account?: Account;
  // Kept apart, so that signing out during an outage falls back to the device's values.
  #forDevice?: FlagValues;
  #forAccount?: FlagValues;

  constructor(private readonly options: ProjectOptions) {
    this.#warn = warnOnce(options.log);
    this.poller = new FlagPoller({ ...options, poll: (signal) => this.#poll(signal) });
  }

  /** `undefined` until the project has answered. */
  get values(): FlagValues | undefined {
    return this.#forAccount ?? this.#forDevice;
  }

  setAccount(account: Account | undefined): void {
    this.#account = account;
    this.#forAccount = undefined;
    void this.poller.restart();
  }

  /**
   * The device is not polled for while there is an account. Without these, signing out would bring
   * back the catalog's flags as they were before signing in, and lift a block made since.
   */
  takeDeviceValues(declared: FlagValues): void {
    if (!this.#forAccount) return;
    const known = expectations(this.options.catalog);
    const others = [...(this.#forDevice ?? [])].filter(([key]) => !known.has(key));
    this.#forDevice = new Map([...others, ...declared]);
  }

  async #poll(signal: AbortSignal): Promise<void> {
    const { catalog, device, baseUrl, clientSideId, send } = this.options;
    const account = this.#account;
    const url = evaluationUrl(
      baseUrl,
      clientSideId,
      account
        ? userContext(device, { ...userOf(account), organization: undefined })
        : deviceContext(device),
    );
    const evaluations = await fetchEvaluations(send, { url, signal });
    if (account !== this.#account) return;
    const { values, problems } = vetFlags(catalog, valuesOf(evaluations), this.values);
    this.#warn(problems);
    if (account) this.#forAccount = values;
    else this.#forDevice = values;
  }
}
