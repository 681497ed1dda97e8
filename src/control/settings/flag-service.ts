import * as v from "valibot";
import { baseUrlSchema, clientSideIdSchema } from "../../protocol/configuration";
import type { Settings } from "./settings";

export interface FlagService {
  clientSideId?: string;
  ccloudClientSideId?: string;
  baseUrl?: string;
}

interface Choice extends FlagService {
  /** The client-side ID that was asked for, usable or not. A stored verdict belongs to it. */
  wantedId: string;
  problem?: string;
}

/**
 * Which service to ask: `forced` beats the settings, which beat `built`. With a bad base URL there
 * is none at all: skipping that value would send to LaunchDarkly what was meant for a proxy.
 */
export function chooseFlagService(
  forced: FlagService,
  settings: Settings,
  built: FlagService,
): Choice {
  const problems: string[] = [];
  const pick = (key: keyof FlagService) =>
    [forced[key], settings.get(`launchDarkly.${key}`), built[key]].find((value) => value?.trim());
  function read(key: keyof FlagService, schema: v.GenericSchema<string>): string | undefined {
    const result = v.safeParse(v.optional(schema), pick(key));
    if (!result.success) problems.push(`launchDarkly.${key} ${result.issues[0].message}.`);
    return result.success ? result.output : undefined;
  }

  const wantedId = pick("clientSideId")?.trim() ?? "";
  const baseUrl = read("baseUrl", baseUrlSchema);
  if (problems[0]) return { wantedId, problem: `No flag service is used. ${problems[0]}` };
  const clientSideId = read("clientSideId", clientSideIdSchema);
  const ccloudClientSideId = read("ccloudClientSideId", clientSideIdSchema);
  return {
    wantedId,
    baseUrl,
    clientSideId,
    ccloudClientSideId,
    problem: problems.join(" ") || undefined,
  };
}
