import { fnv1a, randomId } from "../core/hash";
import type { RecordKind } from "../platform/records";
import type { Storage } from "../platform/storage";

export const buckets: RecordKind<number> = {
  name: "install",
  isFixed: true,
  read: (data) => (typeof data === "number" && /^\d\d?$/.test(String(data)) ? data : undefined),
};

const keys: RecordKind<string> = {
  name: "identity",
  isFixed: true,
  read: (data) => (typeof data === "string" && /^[\w-]{8,64}$/.test(data) ? data : undefined),
};

/** Of two windows that draw at once, both go on with the first one's. */
async function drawOnce<T>(storage: Storage, kind: RecordKind<T>, id: string, draw: () => T) {
  const records = storage.open(kind, { only: id });
  await records.loaded;
  if (!records.entries.has(id)) await records.claim(id, draw());
  return records.entries.get(id);
}

/**
 * The device's bucket and key.
 * @param seed stays the same for this install. Where nothing can be stored, its hash stands in
 */
export async function identifyDevice(storage: Storage, keepsKey: boolean, seed: () => string) {
  const [bucket, key] = await Promise.all([
    drawOnce(storage, buckets, "bucket", () => Math.floor(Math.random() * 100)),
    keepsKey ? drawOnce(storage, keys, "key", randomId) : randomId(),
  ]);
  return {
    bucket: bucket ?? parseInt(fnv1a(`bucket ${seed()}`), 16) % 100,
    key: key ?? fnv1a(`key ${seed()}`) + fnv1a(`${seed()} key`),
  };
}
