import * as v from "valibot";
import { channels } from "../core/definitions";
import { httpAddress } from "./addresses";

const text = v.pipe(v.string("must be text"), v.trim());

export const clientSideIdSchema = v.pipe(
  text,
  v.regex(/^[\w.-]+$/, "must be a client-side ID: letters, digits, dots, dashes and underscores"),
  v.check(
    (id) => !/^(sdk|mob|api)-[\da-f]{8}-/i.test(id),
    "is a secret LaunchDarkly key, which must never ship: use the client-side ID",
  ),
);

export const baseUrlSchema = v.pipe(
  httpAddress,
  v.transform((url) => url.replace(/\/+$/, "")),
);

export const channelSchema = v.picklist(channels, `must be one of ${channels.join(", ")}`);

const periodMessage = "must be a number of seconds, above 0 and at most 86400";
export const periodSchema = v.pipe(
  text,
  v.transform((seconds) => Number(seconds) * 1000),
  v.check((ms) => ms > 0 && ms <= 86_400_000, periodMessage),
);

/** What the sidecar reads from its environment. */
export const sidecarEnvironmentSchema = v.partial(
  v.object({
    VSCODE_VERSION: text,
    VSCODE_EXTENSION_VERSION: text,
    SIGNALBOX_LD_CLIENT_ID: clientSideIdSchema,
    SIGNALBOX_LD_CCLOUD_CLIENT_ID: clientSideIdSchema,
    SIGNALBOX_LD_BASE_URL: baseUrlSchema,
    SIGNALBOX_POLL_SECONDS: periodSchema,
    SIGNALBOX_CHECK_SECONDS: periodSchema,
    SIGNALBOX_CCLOUD_URL: baseUrlSchema,
    SIGNALBOX_CHANNEL: channelSchema,
    SIGNALBOX_DEVICE_KEY: text,
    SIGNALBOX_ROLLOUT_BUCKET: v.pipe(
      text,
      v.regex(/^\d{1,2}$/, "must be an integer from 0 to 99"),
      v.transform(Number),
    ),
  }),
);
export type SidecarEnvironment = v.InferInput<typeof sidecarEnvironmentSchema>;

/** The one line that the sidecar prints on stdout. */
export const handshakeSchema = v.object({
  url: v.pipe(v.string(), v.regex(/^http:\/\/127\.0\.0\.1:\d+$/)),
  token: v.string(),
});
export type Handshake = v.InferOutput<typeof handshakeSchema>;
