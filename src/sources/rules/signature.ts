import { isRecord } from "../../core/json";
import { Fault } from "../../platform/fault";

/** Each signature that is tried costs a pass over the whole file. */
export const MAX_SIGNATURES = 8;

/** The content is signed, and not its formatting, which a host or an editor may change. */
export function signedBytes({ signatures: _, ...content }: Record<string, unknown>) {
  return new TextEncoder().encode(`signalbox rules\n${canonical(content)}`);
}

function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  // `JSON.stringify` would write 1e999 as null, and the two would share a signature.
  if (!isRecord(value)) return typeof value === "string" ? JSON.stringify(value) : String(value);
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => `${canonical(key)}:${canonical(value[key])}`).join()}}`;
}

const fromBase64 = (text: string) => Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0));

async function importKey(publicKey: string) {
  try {
    const algorithm = { name: "ECDSA", namedCurve: "P-256" };
    return await crypto.subtle.importKey("spki", fromBase64(publicKey), algorithm, false, [
      "verify",
    ]);
  } catch {
    throw new Fault(
      'The public key cannot be used. It must be the line that "signalbox keygen" printed, and a browser must be on https.',
      "lasting",
    );
  }
}

/** Rejects unless one of the file's signatures is by one of the keys. */
export async function checkSignature(file: Record<string, unknown>, publicKeys: readonly string[]) {
  const keys = await Promise.all(publicKeys.map(importKey));
  const signatures: unknown[] = Array.isArray(file.signatures) ? file.signatures : [];
  if (signatures.length === 0) {
    throw new Fault("The rules file has no signature. Publish it with --key.", "lasting");
  }
  const bytes = signedBytes(file);
  const algorithm = { name: "ECDSA", hash: "SHA-256" };
  for (const signature of signatures.slice(0, MAX_SIGNATURES)) {
    // Anything else may be a later version's kind of signature.
    if (typeof signature !== "string" || !/^[A-Za-z\d+/]{86}==$/.test(signature)) continue;
    for (const key of keys) {
      if (await crypto.subtle.verify(algorithm, key, fromBase64(signature), bytes)) return;
    }
  }
  throw new Fault(
    "The rules file's signature is wrong: the file was changed, or signed with another key. Publish it again with this extension's key.",
    "lasting",
  );
}
