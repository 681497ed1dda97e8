import type { Context, Device, User } from "../core/context";
import type { FeatureState, State } from "../core/decide";
import type { Channel } from "../core/definitions";
import type { Event } from "../core/events";
import type { Choices } from "../core/features";
import type { Snapshot } from "../core/flags";
import type { Health } from "../core/health";
import { isTime } from "../core/json";
import type { FlagLayer } from "../core/layer";
import type { Service } from "../core/service";
import type { FlagStore } from "../sources/flag-store";
import type { Memory } from "../sources/memory";
import type { Controller } from "./controller";
import type { SettingsStore } from "./settings/settings-store";

// What Signalbox's own extension needs beyond the published members, for its views and its sidecar.

/** What is in force, and who decided it. */
export interface Reasons {
  readonly state: State;
  readonly channel: Channel;
  readonly flags: Snapshot;
  readonly features: ReadonlyMap<string, FeatureState>;
  readonly user: User | undefined;
  readonly health: Health;
  /** What rules can match. It holds the device key, and is absent until that has been read. */
  readonly device?: Context;
  /** When the rules file in force was published, in milliseconds since 1970, if it says. */
  readonly rulesPublishedAt?: number;
  /** Fires whenever any of these may have changed. */
  readonly onDidUpdate: Event;
}

/** What the user has chosen. */
export interface UserChoices {
  readonly choices: Choices;
  /** Whether any flag service may be asked. */
  readonly remoteFlags: boolean;
  readonly onDidChange: Event;
  /** The settings themselves, for writing a choice. */
  readonly store: Pick<SettingsStore, "read" | "write">;
}

/** What a second process needs to follow the same flag service, and to report its own flags. */
export interface FlagServiceAccess {
  /** Empty if none is configured, or what is configured cannot be used. */
  readonly service: Service;
  readonly problem?: string;
  /** The settings that name a service, by key, as they were at activation. */
  readonly addresses: Readonly<Record<string, string | undefined>>;
  readonly device: Promise<Device>;
  /** What this window knows of the service. It resolves once what is stored has been read. */
  readonly store: Promise<Pick<FlagStore, "state" | "onDidReduce">>;
  refresh(): Promise<void>;
  /** Lays the other process's flags over this window's, until the extension is disabled. */
  setLayer(layer: FlagLayer): void;
  /** Gives somewhere to keep another service's values. */
  readonly memoryOf: (service: string) => Memory;
}

/** A sequence is the time of publication, unless the publisher has chosen to count. */
const EARLIEST_PUBLICATION = Date.UTC(2020, 0, 1);

export function reasonsOf(controller: Controller, channel: Channel): Reasons {
  return {
    channel,
    onDidUpdate: controller.onDidUpdate,
    get state() {
      return controller.decision.state;
    },
    get flags() {
      return controller.decision.flags;
    },
    get features() {
      return controller.decision.features;
    },
    get user() {
      return controller.decision.user;
    },
    get health() {
      return controller.health;
    },
    get device() {
      return controller.flagState?.device.context;
    },
    get rulesPublishedAt() {
      const sequence = controller.flagState?.rules?.sequence;
      return isTime(sequence) && sequence > EARLIEST_PUBLICATION ? sequence : undefined;
    },
  };
}
