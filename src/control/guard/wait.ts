import { withDeadline } from "../../platform/timing";

/** Resolves when `work` has ended, however it ended, or after `ms`. */
export async function waitAtMost(ms: number, work: Promise<unknown>): Promise<void> {
  await withDeadline(ms, undefined, () => work).catch(() => undefined);
}
