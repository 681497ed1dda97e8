import { type Device, deviceContext } from "../core/context";
import type { Catalog } from "../core/definitions";
import { hostOf, type Service, sourceOf } from "../core/service";
import type { Log } from "../core/log";
import type { Send } from "../platform/platform";
import type { Storage } from "../platform/storage";
import { FlagStore } from "../sources/flag-store";
import type { Memory } from "../sources/memory";
import { logProblems } from "../sources/problem-log";
import type { Sources } from "../sources/source";
import type { Connection } from "./controller";

interface ConnectOptions {
  catalog: Catalog;
  device: Promise<Device>;
  service: Service;
  sources: Sources;
  memory: Memory;
  storage: Storage;
  send: Send;
  log: Log;
  pollSeconds?: number;
  asksFirst: boolean;
}

/** Makes the store, gives it what is remembered, and opens the source. Nothing is sent yet. */
export async function connect(options: ConnectOptions): Promise<Connection> {
  const { catalog, service, sources, memory, storage, send, log, pollSeconds, asksFirst } = options;
  const [device] = await Promise.all([options.device, memory.loaded]);
  const store = new FlagStore(catalog, deviceContext(device));
  logProblems(store, "The flag service", log);

  const recall = () => store.dispatch({ kind: "stored", stored: memory.stored });
  memory.onDidChange(recall);
  store.onEffect((effect) => {
    if (effect.kind === "store") memory.save(effect.stored, effect.isLifting);
  });
  recall();

  const option = sourceOf(service);
  const open = option && sources[option];
  const periodMs = pollSeconds ? pollSeconds * 1000 : undefined;
  const editor = { storage, asksFirst };
  const source = await open?.({ service, store, send, log, periodMs, editor });
  return { device, store, source, host: hostOf(service) };
}
