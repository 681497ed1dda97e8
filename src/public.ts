// What `signalbox` and `signalbox/rules` both export.
export type {
  Decisions,
  Explanation,
  ReleaseControl,
  ReleaseControlOptions,
  State,
} from "./control/api";
export type { User } from "./core/context";
export { defineCatalog } from "./core/definitions";
export type { Catalog, Channel, FeatureDefinition, FlagDefinition } from "./core/definitions";
export type { Health } from "./core/health";
export type { Notice } from "./core/notices";
export type { Scope } from "./core/scope";
