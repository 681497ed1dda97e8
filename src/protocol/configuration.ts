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
