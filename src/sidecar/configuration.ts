import { joinUrl } from "../core/service";
import { channelOf, readVariables, serviceIn } from "../protocol/sidecar-process";

const variablesByArgument = new Map([
  ["-Dvscode.version", "VSCODE_VERSION"],
  ["-Dvscode.extension.version", "VSCODE_EXTENSION_VERSION"],
]);

/** The configuration, or one line that says what is wrong with it. */
export function readConfiguration(args: string[], env: Record<string, string | undefined>) {
  const given = { ...env };
  let exitOnStdinClose = false;
  for (const arg of args) {
    const [name = "", ...value] = arg.split("=");
    const variable = variablesByArgument.get(name);
    if (variable && value.length > 0) given[variable] = value.join("=") || given[variable];
    else if (arg === "--exit-on-stdin-close") exitOnStdinClose = true;
    else {
      return `Unknown argument ${name}. The arguments are -Dvscode.version=, -Dvscode.extension.version= and --exit-on-stdin-close.`;
    }
  }

  const { variables, problems } = readVariables(given);
  if (problems.size > 0) return [...problems.values()].join(" ");
  const numberIn = (text: string | undefined, unit = 1) => (text ? Number(text) * unit : undefined);
  const checkMs = numberIn(variables.SIGNALBOX_CHECK_SECONDS, 1000);
  return {
    env,
    exitOnStdinClose,
    service: serviceIn(variables),
    ccloudClientSideId: variables.SIGNALBOX_LD_CCLOUD_CLIENT_ID,
    pollMs: numberIn(variables.SIGNALBOX_POLL_SECONDS, 1000),
    checkMs: checkMs ?? 15_000,
    ccloudCheckMs: checkMs ?? 60_000,
    ccloudUrl: joinUrl(variables.SIGNALBOX_CCLOUD_URL ?? "https://api.confluent.cloud", ""),
    channel: channelOf(variables.SIGNALBOX_CHANNEL),
    device: {
      key: variables.SIGNALBOX_DEVICE_KEY,
      bucket: numberIn(variables.SIGNALBOX_ROLLOUT_BUCKET),
      vscodeVersion: variables.VSCODE_VERSION,
      extensionVersion: variables.VSCODE_EXTENSION_VERSION,
      app: variables.SIGNALBOX_VSCODE_APP,
      remote: variables.SIGNALBOX_VSCODE_REMOTE,
      language: variables.SIGNALBOX_VSCODE_LANGUAGE,
    },
  };
}

export type Configuration = Exclude<ReturnType<typeof readConfiguration>, string>;
