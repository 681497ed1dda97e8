import { isListFlag } from "../flags";
import { sameJson, uniqueJson } from "../json";

type Flags<Flag> = ReadonlyMap<string, Flag>;

/** The flags that were served for a user, beside the device's at that moment. */
export interface UserFlags<Flag> {
  readonly user: Flags<Flag>;
  readonly device: Flags<Flag>;
}

/**
 * Brings a user's flags up to date with the device's, for when the user's own polls are late or
 * fail. A value that the two had in common changes with the device. A block or a notice that the
 * device has gained since is added to the user's own list.
 */
export function carryOver<Flag extends { value?: unknown }>(
  earlier: UserFlags<Flag>,
  device: Flags<Flag> = new Map(),
): Flags<Flag> {
  const flags = new Map(earlier.user);
  for (const key of new Set([...earlier.device.keys(), ...device.keys()])) {
    const before = earlier.device.get(key)?.value;
    const current = device.get(key);
    const own = earlier.user.get(key)?.value;
    if (sameJson(before, current?.value)) continue;
    if (sameJson(before, own)) {
      if (current) flags.set(key, current);
      else flags.delete(key);
    } else if (current && isListFlag(key)) {
      const isNew = (entry: unknown) => !listIn(before).some((old) => sameJson(old, entry));
      const entries = uniqueJson([...listIn(own), ...listIn(current.value).filter(isNew)]);
      // Nobody served this list, so the user's next answer must not be taken to repeat it.
      flags.set(key, { ...current, value: Object.freeze(entries), served: undefined });
    }
  }
  return flags;
}

/** Notes each value in which the device has caught up with the user: the two share it from now on. */
export function markSharedValues<Flag extends { value?: unknown }>(
  earlier: UserFlags<Flag>,
  device: Flags<Flag>,
): UserFlags<Flag> {
  const shared = [...device].filter(([key, { value }]) =>
    sameJson(value, earlier.user.get(key)?.value),
  );
  return { user: earlier.user, device: new Map([...earlier.device, ...shared]) };
}

function listIn(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}
