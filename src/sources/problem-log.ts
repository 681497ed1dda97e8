import { type Log, warnOnce } from "../core/log";
import type { FlagStore } from "./flag-store";

/**
 * Logs what goes wrong with a service when it begins, and not at every poll.
 * @param name begins each line about an outage
 */
export function logProblems(store: FlagStore, name: string, log: Log): void {
  const warn = warnOnce(log);
  const causesOfOutage = new Set<string>();

  store.onDidReduce(() => {
    const { device, user, warning } = store.state;
    const problems = [device, user].flatMap((answers) =>
      answers ? [...answers.wrongValues, ...answers.failedFlags] : [],
    );
    warn(warning === undefined ? problems : [...problems, warning]);

    const error = device.error ?? user?.error;
    if (error === undefined) {
      if (causesOfOutage.size > 0) log.info(`${name} answers again.`);
      causesOfOutage.clear();
    } else if (!causesOfOutage.has(error)) {
      causesOfOutage.add(error);
      log.warn(`${name} failed, so its last values hold. ${error}`);
    }
  });
}
