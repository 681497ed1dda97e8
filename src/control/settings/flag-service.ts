import type { Catalog } from "../../core/definitions";
import {
  checkBaseUrl,
  checkClientSideId,
  checkRulesUrl,
  type Service,
  sourceOf,
} from "../../core/service";
import type { ReleaseControlOptions } from "../api";

const settingKeys = {
  clientSideId: "launchDarkly.clientSideId",
  baseUrl: "launchDarkly.baseUrl",
  rulesUrl: "rulesUrl",
};

/** The settings that can name a service. `signalbox/rules` has no use for LaunchDarkly's. */
export function serviceSettings(hasLaunchDarkly: boolean): string[] {
  return hasLaunchDarkly ? Object.values(settingKeys) : [settingKeys.rulesUrl];
}

const checks = { clientSideId: checkClientSideId, rulesUrl: checkRulesUrl, ofrepUrl: checkBaseUrl };

interface Choice {
  service: Service;
  /** The ID or the address that was asked for, usable or not. What is stored belongs to it. */
  wanted: string;
  problem?: string;
}

/**
 * Which service to ask: `forced` beats the settings, which beat `built`. With a bad value there is
 * none at all: skipping a bad base URL would send to LaunchDarkly what was meant for a proxy.
 */
export function chooseFlagService(
  forced: Service,
  settings: Readonly<Record<string, string | undefined>>,
  built: Service,
): Choice {
  const publicKeys = forced.publicKeys ?? built.publicKeys;
  const inSettings: Service = {
    // No setting may lead round the signature.
    clientSideId: built.rulesUrl && publicKeys ? undefined : settings[settingKeys.clientSideId],
    baseUrl: settings[settingKeys.baseUrl],
    rulesUrl: settings[settingKeys.rulesUrl],
  };
  const layers = [forced, inSettings, built];
  const chosen = layers.find(sourceOf) ?? {};
  const option = sourceOf(chosen);
  if (option === "fetchFlags") return { wanted: option, service: { [option]: chosen[option] } };

  const wanted = (option && chosen[option]?.trim()) ?? "";
  const unusable = (key: string, problem: string): Choice => ({
    service: {},
    wanted,
    problem: `No flag service is used. ${key} ${problem}.`,
  });
  const baseUrl = layers.map((layer) => layer.baseUrl?.trim()).find(Boolean);
  const baseProblem = baseUrl && checkBaseUrl(baseUrl);
  const usesBaseUrl = option === undefined || option === "clientSideId";
  if (baseProblem && usesBaseUrl) return unusable(settingKeys.baseUrl, baseProblem);

  const mirrorUrls = chosen.mirrorUrls?.map((url) => url.trim());
  const problem = option && [wanted, ...(mirrorUrls ?? [])].map(checks[option]).find(Boolean);
  if (problem) return unusable(option === "clientSideId" ? settingKeys[option] : option, problem);

  const service: Service = { mirrorUrls, region: built.region, publicKeys };
  if (option) service[option] = wanted;
  if (!baseProblem) return { wanted, service: { ...service, baseUrl } };
  return { wanted, service, problem: `${settingKeys.baseUrl} ${baseProblem}, and is ignored.` };
}

/** The service that the options name. */
export function serviceIn(options: ReleaseControlOptions<Catalog>): Service {
  const { ofrepUrl, clientSideId, baseUrl, region, fetchFlags, publicKey } = options;
  const [rulesUrl, ...mirrorUrls] = [options.rulesUrl ?? []].flat();
  const publicKeys = publicKey === undefined ? undefined : [publicKey].flat();
  return { rulesUrl, mirrorUrls, publicKeys, ofrepUrl, clientSideId, baseUrl, region, fetchFlags };
}
