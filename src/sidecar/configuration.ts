import { sidecarEnvironmentSchema } from "../protocol/sidecar-process";
import { parseInput } from "../protocol/problems";

const variablesByArgument = new Map([
  ["-Dvscode.version", "VSCODE_VERSION"],
  ["-Dvscode.extension.version", "VSCODE_EXTENSION_VERSION"],
]);

/** The configuration, or one line that says what is wrong with it. */
export function readConfiguration(args: string[], env: Record<string, string | undefined>) {
  const variables = Object.fromEntries(
    Object.keys(sidecarEnvironmentSchema.entries).map((name) => [
      name,
      env[name]?.trim() || undefined,
    ]),
  );
  let exitOnStdinClose = false;
  for (const arg of args) {
    const [name = "", ...value] = arg.split("=");
    const variable = variablesByArgument.get(name);
    if (variable && value.length > 0) variables[variable] = value.join("=") || variables[variable];
    else if (arg === "--exit-on-stdin-close") exitOnStdinClose = true;
    else {
      return `Unknown argument ${name}. The arguments are -Dvscode.version=, -Dvscode.extension.version= and --exit-on-stdin-close.`;
    }
  }

  const parsed = parseInput(sidecarEnvironmentSchema, variables);
  if (!parsed.ok) return parsed.problems.map(({ detail }) => detail).join(" ");
  const { value } = parsed;
  return {
    env,
    exitOnStdinClose,
    vscodeVersion: value.VSCODE_VERSION,
    extensionVersion: value.VSCODE_EXTENSION_VERSION,
    clientSideId: value.SIGNALBOX_LD_CLIENT_ID,
    ccloudClientSideId: value.SIGNALBOX_LD_CCLOUD_CLIENT_ID,
    baseUrl: value.SIGNALBOX_LD_BASE_URL,
    pollMs: value.SIGNALBOX_POLL_SECONDS,
    checkMs: value.SIGNALBOX_CHECK_SECONDS ?? 15_000,
    ccloudCheckMs: value.SIGNALBOX_CHECK_SECONDS ?? 60_000,
    ccloudUrl: value.SIGNALBOX_CCLOUD_URL ?? "https://api.confluent.cloud",
    channel: value.SIGNALBOX_CHANNEL,
    deviceKey: value.SIGNALBOX_DEVICE_KEY,
    bucket: value.SIGNALBOX_ROLLOUT_BUCKET,
  };
}

export type Configuration = Exclude<ReturnType<typeof readConfiguration>, string>;
