// What `signalbox` and `signalbox/rules` both export.
export type {
  ControlEvent,
  Decisions,
  Explanation,
  Lifecycle,
  ReleaseControl,
  ReleaseControlOptions,
  State,
  UsageEvent,
} from "./control/api";
export type {
  ExtensionModule,
  ExtensionSource,
  GuardedExtension,
  GuardOptions,
} from "./control/guard/api";
export type { Attributes, Context, User } from "./core/context";
export { defineCatalog } from "./core/definitions";
export type {
  Catalog,
  Channel,
  ControlFlags,
  Entry,
  FeatureDefinition,
  FeatureKey,
  FlagDefinition,
  FlagDefinitions,
  FlagKey,
  FlagValue,
  Stage,
  ToggleKey,
} from "./core/definitions";
export type { Disposable } from "./core/events";
export type { Health } from "./core/health";
export type { Log, LogLevel } from "./core/log";
export type { Notice } from "./core/notices";
export type { Scope } from "./core/scope";
export type { FetchFlags, Region } from "./core/service";
