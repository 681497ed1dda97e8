import type { Ledger } from "../core/answers";
import type { Context, Device, User } from "../core/context";
import type { Channel } from "../core/definitions";
import type { Event } from "../core/events";
import type { Choices } from "../core/features";
import type { Snapshot } from "../core/flags";
import type { Health } from "../core/health";
import type { Service } from "../core/service";
import type { State } from "./api";
import type { Control } from "./control";
import type { FeatureState } from "./features/features";

// What an extension needs beyond the published members, to build views and a supplier of its own.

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
export interface Choosing {
  readonly choices: Choices;
  /** Whether any flag service may be asked. */
  readonly remoteFlags: boolean;
  readonly onDidChange: Event;
  /** Saves it for the user's account if there is one. */
  choose(feature: string, enabled: boolean, user?: User): Promise<void>;
  resetChoices(): Promise<void>;
}

/** For a second supplier of flags, such as a process that knows who is signed in. */
export interface Supply {
  /** Empty if none is configured, or what is configured cannot be used. */
  readonly service: Service;
  readonly problem?: string;
  /** The settings that name a service, by key, as they were at activation. */
  readonly addresses: Readonly<Record<string, string | undefined>>;
  readonly device: Promise<Device>;
  /** What the service has said of the device, or what is remembered of that. */
  readonly served: Ledger | undefined;
  /** Fires when that or the health changes, and when the service pushes anything. */
  readonly onDidHear: Event;
  refresh(): Promise<void>;
  /** Replaces every flag but the kill switch, until the extension is disabled. */
  supply(snapshot: Snapshot, user: User | undefined): void;
}

export function reasonsOf(control: Control, channel: Channel): Reasons {
  return {
    channel,
    onDidUpdate: control.onDidUpdate,
    get state() {
      return control.state;
    },
    get flags() {
      return control.flags.snapshot;
    },
    get features() {
      return control.features.states;
    },
    get user() {
      return control.user;
    },
    get health() {
      return control.follower.health;
    },
  };
}
