import * as v from "valibot";
import { baseUrlSchema, clientSideIdSchema } from "../../protocol/configuration";
import { parseInput } from "../../protocol/problems";
import type { Settings } from "./settings";

const serviceSchema = v.object({
  clientSideId: v.optional(clientSideIdSchema),
  ccloudClientSideId: v.optional(clientSideIdSchema),
  baseUrl: v.optional(baseUrlSchema),
});
export type FlagService = v.InferOutput<typeof serviceSchema>;

/**
 * Which service to ask: `forced` beats the settings, which beat `built`. With a bad value there is
 * none at all. Skipping only that value could send to LaunchDarkly what was meant for a proxy.
 */
export function chooseFlagService(
  forced: FlagService,
  settings: Settings,
  built: FlagService,
): FlagService & { problem?: string } {
  const pick = (key: keyof FlagService) =>
    [forced[key], settings.get(`launchDarkly.${key}`), built[key]].find((value) => value?.trim());
  const parsed = parseInput(serviceSchema, {
    clientSideId: pick("clientSideId"),
    ccloudClientSideId: pick("ccloudClientSideId"),
    baseUrl: pick("baseUrl"),
  });
  if (parsed.ok) return parsed.value;
  const details = parsed.problems.map(({ detail }) => `launchDarkly.${detail}`);
  return { problem: `No flag service is used. ${details.join(" ")}` };
}
