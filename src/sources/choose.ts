import { type Service, sourceOf, type SourceOption } from "../core/service";
import type { Source, Surroundings } from "./source";

type Open = (
  name: string,
  service: Service,
  surroundings: Surroundings,
) => Source | Promise<Source>;

/** Loaded on demand, so that a start pays only for the source that it names. */
const sources: Record<SourceOption, () => Promise<{ open: Open }>> = {
  clientSideId: () => import("./launchdarkly/source"),
  rulesUrl: () => import("./rules/source"),
  ofrepUrl: () => import("./ofrep"),
};

export async function openSource(service: Service, surroundings: Surroundings) {
  const option = sourceOf(service);
  return option && (await sources[option]()).open(service[option] ?? "", service, surroundings);
}
