import { deviceContext } from "../../core/context";
import { Emitter } from "../../core/events";
import { type FlagValues, layerFlags, type Snapshot, vetFlags } from "../../core/flags";
import type { ServiceHealth } from "../../core/health";
import { sameEntries } from "../../core/json";
import { FIRST_ANSWER_MS, type PollTiming } from "../../sources/follower";
import type { Account } from "../../protocol/account";
import { fallbackSchema, type FlagReport } from "../../protocol/flag-report";
import { parseInput } from "../../protocol/problems";
import { ApiError, orBadRequest } from "../http/api-error";
import type { Handlers } from "../http/server";
import { type Evaluating, Project } from "./project";

/** The cache that every flag read is answered from. */
export class FlagService {
  snapshot: Snapshot = new Map();
  account?: Account;
  /** Whether the first poll has ended, or has had its time. */
  isSettled = false;

  readonly #changed = new Emitter();
  readonly onDidChange = this.#changed.event;
  readonly #ide?: Project;
  readonly #ccloud?: Project;
  readonly #waiting: (() => void)[] = [];
  #fallback?: FlagValues;
  #published = "";
  #patience?: NodeJS.Timeout;

  constructor(
    private readonly evaluating: Evaluating,
    ids: { ide?: string; ccloud?: string },
    timing: PollTiming,
  ) {
    const onDidPoll = () => this.#update();
    const project = (name: string, clientSideId?: string) =>
      clientSideId
        ? new Project({ ...evaluating, ...timing, name, clientSideId, onDidPoll })
        : undefined;
    this.#ide = project("The IDE flag project", ids.ide);
    this.#ccloud = project("The Confluent Cloud flag project", ids.ccloud);
    this.#update();
  }

  start(): void {
    this.#patience = setTimeout(() => this.#settle(), FIRST_ANSWER_MS);
    void this.refresh().then(() => this.#settle());
  }

  /** Runs `read` now, unless the first poll is still worth waiting for. */
  whenSettled<T>(read: () => T): T | Promise<T> {
    if (this.isSettled) return read();
    return new Promise<void>((resolve) => this.#waiting.push(resolve)).then(read);
  }

  async refresh(): Promise<void> {
    await Promise.all(this.#projects.map((project) => project.poller.refresh()));
  }

  setAccount(account: Account | undefined): void {
    this.account = account;
    for (const project of this.#projects) project.setAccount(account);
    this.#update();
  }

  /**
   * The editor's own values, which stand in until the IDE project answers. Without them, a restart
   * during an outage would lift every block.
   */
  setFallback(values: FlagValues): void {
    this.#fallback = vetFlags(this.evaluating.catalog, values).values;
    this.#ide?.takeDeviceValues(this.#fallback);
    this.#update();
  }

  report(): FlagReport {
    return {
      data: Array.from(this.snapshot, ([key, reading]) => ({ key, ...reading })),
      projects: { ide: healthOf(this.#ide), ccloud: healthOf(this.#ccloud) },
      device: deviceContext(this.evaluating.device),
      account: this.account,
    };
  }

  dispose(): void {
    clearTimeout(this.#patience);
    for (const project of this.#projects) project.poller.dispose();
  }

  get #projects(): Project[] {
    return [this.#ide, this.#ccloud].filter((project) => project !== undefined);
  }

  #settle(): void {
    clearTimeout(this.#patience);
    this.isSettled = true;
    this.#update();
    for (const resolve of this.#waiting.splice(0)) resolve();
  }

  #update(): void {
    const healths = this.#projects.map(healthOf);
    const unreachable =
      !this.#fallback && healths.length > 0 && healths.every(({ last_success }) => !last_success);
    const before = this.snapshot;
    this.snapshot = layerFlags(
      this.evaluating.catalog,
      [
        this.#ide?.values ? ["ide", this.#ide.values] : ["editor", this.#fallback],
        ["ccloud", this.#ccloud?.values],
      ],
      unreachable,
    );
    // The time of the last success is left out: another good poll is not a change.
    const states = healths.map(({ state, last_error }) => [state, last_error]);
    const published = JSON.stringify([states, this.account, this.isSettled]);
    if (published === this.#published && sameEntries(before, this.snapshot)) return;
    this.#published = published;
    this.#changed.fire();
  }
}

function healthOf(project?: Project): ServiceHealth {
  return project?.poller.health ?? { state: "not_configured" };
}

export function flagHandlers(
  flags: FlagService,
): Handlers<"flagValue" | "listFlags" | "refreshFlags" | "setFallback"> {
  return {
    flagValue: ({ id }) =>
      flags.whenSettled(() => {
        const reading = flags.snapshot.get(id);
        if (!reading) throw new ApiError("resource_missing", `There is no flag "${id}".`);
        return reading.value;
      }),
    listFlags: () => flags.whenSettled(() => flags.report()),
    refreshFlags: () => flags.refresh().then(() => flags.report()),
    setFallback({ body }) {
      const { values } = orBadRequest(parseInput(fallbackSchema, body));
      flags.setFallback(new Map(Object.entries(values)));
    },
  };
}
