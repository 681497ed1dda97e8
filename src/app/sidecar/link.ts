// What only a running sidecar needs. It loads as one file, when the first is spawned.
export { SidecarClient } from "./client";
export { FlagExchange } from "./flag-exchange";
export { spawnSidecar } from "./process";
