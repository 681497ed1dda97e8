import { Fault, toFault } from "../../platform/fault";
import { type Poll, PollScheduler } from "../poll-scheduler";
import { noEvents, type Source, type SourceOptions } from "../source";
import { RulesHost } from "./host";
import { shareRules } from "./storage";

const DEFAULT_PERIOD_MS = 5 * 60_000;

/** One static file, evaluated here. Every window and version shares the newest copy. */
export async function open(options: SourceOptions): Promise<Source> {
  const { service, store, send, editor, periodMs = DEFAULT_PERIOD_MS } = options;
  const { rulesUrl = "", mirrorUrls = [], publicKeys = [] } = service;
  const hosts = [rulesUrl, ...mirrorUrls].map((url) => new RulesHost(url, publicKeys, send));
  if (editor) await shareRules(editor.storage, options);

  /** The age of a copy that another window fetched within the last period, if there is one. */
  function ageOfFreshCopy(): number | undefined {
    const { rules, ignoresStoredKill, answeredAt } = store.state;
    const mustAsk = ignoresStoredKill || (editor?.asksFirst && answeredAt === undefined);
    if (!rules || mustAsk) return undefined;
    const age = Date.now() - rules.fetchedAt;
    if (age < 0 || age >= scheduler.periodMs) return undefined;
    store.dispatch({ kind: "rules", rules, from: "window" });
    return age;
  }

  /** Gives the fault, unless the host served a file that was accepted. */
  async function fetchFrom(host: RulesHost, signal: AbortSignal): Promise<Fault | undefined> {
    const rules = await host.fetch(store.state, signal).catch(toFault);
    signal.throwIfAborted();
    if (rules instanceof Fault) return rules;
    store.dispatch({ kind: "rules", rules, from: "service" });
    const { error } = store.state.device;
    return error === undefined ? undefined : new Fault(error, "lasting");
  }

  async function poll({ isRoutine, signal }: Poll): Promise<number | undefined> {
    if (isRoutine && options.isFollowedElsewhere?.()) return undefined;
    const age = isRoutine ? ageOfFreshCopy() : undefined;
    if (age !== undefined) return age;

    const faults: Fault[] = [];
    for (const host of hosts) {
      const fault = await fetchFrom(host, signal);
      if (!fault) return undefined;
      faults.push(fault);
    }
    const message = faults
      .map((fault, index) => (index === 0 ? fault : fault.at(`Address ${index + 1}`)).message)
      .join(" ");
    store.dispatch({ kind: "error", message, context: store.state.device.context });
    throw new Fault(message, "transient", Math.min(...faults.map((fault) => fault.retryAfterMs)));
  }

  const scheduler: PollScheduler = new PollScheduler({ store, periodMs, poll });
  return {
    follow: (signal) => scheduler.run(signal),
    refresh: () => scheduler.pollNow(),
    events: noEvents,
  };
}
