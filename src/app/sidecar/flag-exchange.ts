import * as v from "valibot";
import { catalog } from "../../catalog";
import type { Memory, Reasons, FlagServiceAccess } from "../../control";
import type { StoredFlags } from "../../core/answers";
import { flagTypesOf, type Snapshot, typeOfFlag } from "../../core/flags";
import { isLive } from "../../core/health";
import { frozenCopy, sameJson } from "../../core/json";
import type { FlagLayer, ProjectFlags } from "../../core/layer";
import { toStored } from "../../core/state/cache";
import { userOf } from "../../protocol/account";
import {
  type Fallback,
  type FlagReport,
  flagReportSchema,
  type ProjectLayer,
} from "../../protocol/flag-report";
import { MAX_BODY_BYTES } from "../../protocol/routes";

/** What the editor and the sidecar tell each other of flags. It outlives any one process. */
export class FlagExchange {
  #layer?: FlagLayer;
  #lastReport?: FlagReport;
  #lastRemembered?: unknown;
  /** Whether a new process may yet sign in the user whom the one before it had. */
  #awaitsUser = false;

  constructor(
    private readonly flagService: Pick<FlagServiceAccess, "store" | "setLayer">,
    private readonly reasons: Pick<Reasons, "health">,
    private readonly ccloud?: Memory,
  ) {}

  /** What the sidecar should hold until its own polls are answered. */
  async fallback(): Promise<Fallback> {
    const [store] = await Promise.all([this.flagService.store, this.ccloud?.loaded]);
    const { flags } = store.state.device;
    const remembered = {
      ide: flagsThatFit(flags && toStored(flags)),
      ccloud: flagsThatFit(this.ccloud?.stored.flags),
    };
    return { remembered, live: isLive(this.reasons.health) };
  }

  projectsIn(body: unknown): FlagReport["projects"] {
    return v.parse(flagReportSchema, body).projects;
  }

  takeReport(body: unknown): FlagReport["projects"] {
    const report = v.parse(flagReportSchema, body);
    this.#remember(report.remember);
    if (report.account) this.#awaitsUser = false;
    this.#lastReport = report;
    this.#setLayer(report);
    return report.projects;
  }

  /** A new process knows no user until it has checked the connections. Till then, the last holds. */
  holdUser(): void {
    this.#awaitsUser = this.#layer?.user !== undefined;
    this.#lastReport = undefined;
  }

  get isHoldingUser(): boolean {
    return this.#awaitsUser;
  }

  releaseUser(): void {
    this.#awaitsUser = false;
    if (this.#lastReport) this.#setLayer(this.#lastReport);
  }

  #setLayer({ account, layers, projects }: FlagReport): void {
    const before = this.#layer;
    const user = this.#awaitsUser ? before?.user : account && userOf(account);
    const held = user && sameJson(user, before?.user) ? before : undefined;
    const { last_success } = projects.ide;
    const shared = projectFlags(layers.ide, held?.shared);
    // Until a new process has been answered, what the one before it heard still holds.
    const heard = last_success === undefined ? before?.shared.device : undefined;
    this.#layer = {
      user,
      shared: { ...shared, device: heard ?? shared.device },
      extra: projectFlags(layers.ccloud, held?.extra),
      answeredAt: last_success === undefined ? before?.answeredAt : Date.parse(last_success),
    };
    this.flagService.setLayer(this.#layer);
  }

  /** Only a change is stored, so that two windows with different values do not take turns. */
  #remember(remember: FlagReport["remember"]): void {
    const entries = Object.entries(remember ?? {});
    const values = entries.map(([key, { value, version }]) => [key, value, version]);
    if (!remember || sameJson(values, this.#lastRemembered)) return;
    this.#lastRemembered = values;
    this.ccloud?.save({ flags: new Map(entries) });
  }
}

/** @param held the same user's values from before, which hold until new ones are served */
function projectFlags(layer: ProjectLayer, held: ProjectFlags | undefined): ProjectFlags {
  const device = snapshotOf(layer.device);
  return { device, forUser: layer.user ? { user: snapshotOf(layer.user), device } : held?.forUser };
}

function snapshotOf(list: ProjectLayer["device"]): Snapshot {
  return new Map(list.map(({ key, value, source }) => [key, { value: frozenCopy(value), source }]));
}

/** All the flags if they fit in a request, and otherwise those of the catalog. */
function flagsThatFit(flags: StoredFlags | undefined) {
  if (!flags) return undefined;
  const all = Object.fromEntries(flags);
  if (Buffer.byteLength(JSON.stringify(all)) < MAX_BODY_BYTES / 3) return all;
  const types = flagTypesOf(catalog);
  return Object.fromEntries([...flags].filter(([key]) => typeOfFlag(types, key)));
}
