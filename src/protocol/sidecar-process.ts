import * as v from "valibot";
import { baseUrlSchema, channelSchema, clientSideIdSchema, periodSchema } from "./configuration";

const text = v.pipe(v.string(), v.trim());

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
