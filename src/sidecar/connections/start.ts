import type { ConnectionGates } from "../../catalog";
import { anyOf } from "../../core/events";
import type { Log } from "../../core/log";
import type { FeatureService } from "../features/feature-service";
import type { FlagService } from "../flags/flag-service";
import { type PartOptions, partsOf } from "./checks/parts";
import { Connections } from "./connections";
import { connectionHandlers } from "./handlers";
import { PreferenceStore } from "./preferences";

interface StartOptions {
  flags: FlagService;
  features: FeatureService;
  connectionGates: ConnectionGates;
  network: Omit<PartOptions, "kerberosConfigFile">;
  /** Is given the certificates that the preferences add. */
  trust: (roots: string[]) => void;
  log: Log;
}

/** The connections and their routes. All this loads at the first request for one of those. */
export function startConnections(options: StartOptions) {
  const { flags, features, connectionGates, network, trust, log } = options;
  const preferences = new PreferenceStore(trust);
  const kerberosConfigFile = () => preferences.kerberosConfigFile;
  const connections = new Connections({
    log,
    partsOf: (spec) => partsOf(spec, { ...network, kerberosConfigFile }),
    pausedBecause(type) {
      const gate = connectionGates[type];
      if (gate && !features.isEnabled(gate)) return `The feature ${gate} is off.`;
      if (type !== "CCLOUD") return undefined;
      // A pause that is already published must stop the very first check too.
      if (!flags.isSettled) return "Waiting for the publisher's flags.";
      const paused = flags.snapshot.get("ide.ccloud.enable")?.value === false;
      return paused ? "The publisher has paused all Confluent Cloud traffic." : undefined;
    },
  });
  anyOf(flags.onDidChange, features.onDidChange)(() => connections.applyPauses());
  connections.onDidChangeAccount((account) => flags.setAccount(account));
  const handlers = {
    ...preferences.handlers,
    ...connectionHandlers({ connections, features, flags, connectionGates }),
  };
  return { connections, handlers };
}
