import { closeSync, openSync, readSync } from "node:fs";

// Loading `node:crypto` for these two would add a tenth to the sidecar's start.

/** 256 bits from the system's secure source. */
export async function drawToken(): Promise<string> {
  const bytes = process.platform === "win32" ? undefined : fromDevice(32);
  return (bytes ?? (await import("node:crypto")).randomBytes(32)).toString("hex");
}

function fromDevice(count: number): Buffer | undefined {
  try {
    const [bytes, device] = [Buffer.alloc(count), openSync("/dev/urandom", "r")];
    const read = readSync(device, bytes);
    closeSync(device);
    return read === count ? bytes : undefined;
  } catch {
    return undefined;
  }
}

/** Takes the same time wherever the two differ. */
export function isSameSecret(given: string, expected: string): boolean {
  let difference = given.length ^ expected.length;
  for (let at = 0; at < expected.length; at++) {
    difference |= given.charCodeAt(at) ^ expected.charCodeAt(at);
  }
  return difference === 0;
}
