import {
  checkBaseUrl,
  checkClientSideId,
  checkRulesUrl,
  type Service,
  sourceOf,
} from "../../core/service";

const settingKeys = {
  clientSideId: "launchDarkly.clientSideId",
  baseUrl: "launchDarkly.baseUrl",
  rulesUrl: "rulesUrl",
};
export const serviceSettings = Object.values(settingKeys);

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
  const set: Service = {
    // No setting may lead round the signature.
    clientSideId: built.rulesUrl && publicKeys ? undefined : settings[settingKeys.clientSideId],
    baseUrl: settings[settingKeys.baseUrl],
    rulesUrl: settings[settingKeys.rulesUrl],
  };
  const layers = [forced, set, built];
  const naming = layers.find(sourceOf) ?? {};
  const option = sourceOf(naming);
  const wanted = (option && naming[option]?.trim()) ?? "";
  const baseUrl = layers.map((layer) => layer.baseUrl?.trim()).find(Boolean);

  const unusable = (key: string, problem: string) => ({
    service: {},
    wanted,
    problem: `No flag service is used. ${key} ${problem}.`,
  });
  const baseProblem = baseUrl && checkBaseUrl(baseUrl);
  const usesBaseUrl = option === undefined || option === "clientSideId";
  if (baseProblem && usesBaseUrl) return unusable(settingKeys.baseUrl, baseProblem);
  const problem = option && checks[option](wanted);
  if (problem) return unusable(option === "clientSideId" ? settingKeys[option] : option, problem);
  const service = { ...(option && { [option]: wanted }), region: built.region, publicKeys };
  if (!baseProblem) return { wanted, service: { ...service, baseUrl } };
  return { wanted, service, problem: `${settingKeys.baseUrl} ${baseProblem}, and is ignored.` };
}
