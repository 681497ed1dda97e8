import * as v from "valibot";
import { catalog } from "../../catalog";
import type { Memory, Reasons, Supply } from "../../control";
import { toStored } from "../../core/answers";
import { expectations } from "../../core/flags";
import { isLive } from "../../core/health";
import { userOf } from "../../protocol/account";
import { type Fallback, type FlagReport, flagReportSchema } from "../../protocol/flag-report";
import { MAX_BODY_BYTES } from "../../protocol/routes";

/** What the editor and the sidecar tell each other of flags. */
export class FlagExchange {
  constructor(
    private readonly supply: Pick<Supply, "served" | "supply">,
    private readonly reasons: Pick<Reasons, "health">,
    private readonly ccloud?: Memory,
  ) {}

  async fallback(): Promise<Fallback> {
    await this.ccloud?.loaded;
    const remembered = { ide: fitting(this.supply.served), ccloud: fitting(this.ccloud?.flags) };
    return { remembered, live: isLive(this.reasons.health) };
  }

  projectsIn(body: unknown): FlagReport["projects"] {
    return v.parse(flagReportSchema, body).projects;
  }

  take(body: unknown): FlagReport["projects"] {
    const { data, account, projects, remember } = v.parse(flagReportSchema, body);
    if (remember) this.ccloud?.keep(new Map(Object.entries(remember)));
    const snapshot = new Map(data.map(({ key, value, source }) => [key, { value, source }]));
    this.supply.supply(snapshot, account && userOf(account));
    return projects;
  }
}

/** All the flags if they fit in a request, and else those of the catalog. */
function fitting(flags: Memory["flags"]) {
  if (!flags) return undefined;
  const all = toStored(flags);
  if (Buffer.byteLength(JSON.stringify(all)) < MAX_BODY_BYTES / 3) return all;
  const declared = expectations(catalog);
  return toStored(new Map([...flags].filter(([key]) => declared.has(key))));
}
