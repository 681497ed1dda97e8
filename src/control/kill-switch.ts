import type { Ledger } from "../core/answers";
import { KILL_SWITCH, NOTICES } from "../core/definitions";
import { isRecord, sameJson } from "../core/json";
import { isNotice, type Notice, noticesIn } from "../core/notices";
import type { RecordKind, Records } from "../platform/records";

interface Disabled {
  notices: readonly Notice[];
}

/** Only a disabled verdict is stored. */
export const verdicts: RecordKind<Disabled> = {
  name: "disabled",
  read(data) {
    const notices = isRecord(data) && data.notices;
    return Array.isArray(notices) && notices.every(isNotice) ? { notices } : undefined;
  },
};

/** Decides whether this version may run. An outage never changes its mind. */
export class KillSwitch {
  /** `undefined` if this version may run. */
  disabled?: Disabled;
  /** Whether this window has been given a verdict itself. */
  hasHeard = false;
  #version?: number;

  /** @param memory `id` stands for this extension version and service */
  constructor(private readonly memory?: { records: Records<Disabled>; id: string }) {}

  /** Only an explicit boolean is a verdict: `null` or a missing flag neither kills nor revives. */
  weigh(device: Ledger | undefined): void {
    const { vetted, origin, version } = device?.get(KILL_SWITCH) ?? {};
    const stored = this.memory?.records.entries.get(this.memory.id);
    // Stored rules may condemn a version that they have not met. Only the service may pardon one.
    const isVerdict =
      vetted === false ? origin !== "stored" : vetted === true && origin === "heard";
    if (!isVerdict) {
      // What an earlier run or another window was told holds until this one is told itself.
      if (!this.hasHeard) this.disabled = stored;
      return;
    }
    const disabled = vetted ? undefined : { notices: noticesIn(device?.get(NOTICES)?.vetted) };
    if (this.hasHeard && version === this.#version && sameJson(disabled, this.disabled)) return;
    // What was stored a moment ago may still be on its way.
    const mayDiffer =
      !sameJson(disabled, stored) || (this.hasHeard && !sameJson(disabled, this.disabled));
    this.hasHeard = true;
    this.#version = version;
    this.disabled = disabled;
    if (mayDiffer) void this.memory?.records.keep(this.memory.id, disabled);
  }
}
