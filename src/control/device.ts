import { randomInt, randomUUID } from "node:crypto";
import * as v from "valibot";
import type { Device } from "../core/context";
import { type Log, messageOf } from "../core/log";
import { describeSystem } from "../platform/node/operating-system";
import type { Records } from "../platform/records";

export const bucketSchema = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(99));

export async function describeDevice(
  versions: Pick<Device, "extensionVersion" | "vscodeVersion" | "attributes">,
  install: Records<number>,
  log: Log,
): Promise<Device> {
  const [os] = await Promise.all([describeSystem(), install.loaded]);
  const stored = install.entries.get("bucket");
  const bucket = stored ?? randomInt(100);
  if (stored === undefined) {
    install.put("bucket", bucket).catch((error: unknown) => {
      log.warn(`The rollout bucket was not saved: ${messageOf(error)}`);
    });
  }
  return { ...versions, key: randomUUID(), bucket, os };
}
