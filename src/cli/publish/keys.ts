import {
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  type KeyObject,
} from "node:crypto";
import { mkdir, open, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { buffer } from "node:stream/consumers";
import { codeOf } from "../../platform/fault";
import { isPublicKey } from "../../core/public-key";
import { MAX_SIGNATURES } from "../../sources/rules/signature";
import { BAD_USAGE, Refusal } from "../arguments";
import { cannotWrite, decode, readBytes } from "../text-file";

const CURVE = "prime256v1";

/** Writes a new private key, and gives its public key. */
export async function keygen(path: string): Promise<string> {
  const { privateKey } = generateKeyPairSync("ec", { namedCurve: CURVE });
  await mkdir(dirname(path), { recursive: true }).catch((error: unknown) => {
    throw cannotWrite(path, error);
  });
  const file = await open(path, "wx", 0o600).catch((error: unknown) => {
    if (codeOf(error) !== "EEXIST") throw cannotWrite(path, error);
    throw new Refusal(`${path} exists already, and is left as it is. Choose another --out.`);
  });
  try {
    await file.writeFile(privateKey.export({ type: "pkcs8", format: "pem" }));
    await file.sync();
  } catch (error) {
    await rm(path, { force: true });
    throw cannotWrite(path, error);
  } finally {
    await file.close();
  }
  return publicKeyOf(privateKey);
}

export function publicKeyOf(privateKey: KeyObject): string {
  return createPublicKey(privateKey).export({ type: "spki", format: "der" }).toString("base64");
}

/** Each source is a path, `env:<variable>`, or `-` for standard input. */
export async function readKeys(sources: string[] = []): Promise<KeyObject[]> {
  if (sources.length > MAX_SIGNATURES) {
    throw new Refusal(`--key can be given ${MAX_SIGNATURES} times at most.`, BAD_USAGE);
  }
  return Promise.all([...new Set(sources)].map(readKey));
}

async function readKey(source: string): Promise<KeyObject> {
  // Every other message quotes the source, and must not print a key.
  if (/PRIVATE KEY|^M[A-Za-z\d+/]{60}/.test(source)) {
    throw new Refusal(
      "--key takes a private key's path, env:<variable> or -, and not a key itself.",
      BAD_USAGE,
    );
  }
  if (source === "-") return parseKey("Standard input", await buffer(process.stdin));
  if (source.startsWith("env:")) {
    const variable = source.slice("env:".length);
    return parseKey(`The variable ${variable}`, Buffer.from(process.env[variable] ?? ""));
  }
  const bytes = await readBytes(source);
  if (!bytes) throw new Refusal(`${source} does not exist. "signalbox keygen" makes a key.`);
  return parseKey(source, bytes);
}

function parseKey(name: string, bytes: Uint8Array): KeyObject {
  const decoded = decode(bytes);
  const text = typeof decoded === "string" ? decoded : "";
  const unusable = (cause: string) =>
    new Refusal(`${name} ${cause}. Give the private key that "signalbox keygen" wrote.`);
  if (bytes.length === 0) throw unusable("is empty");
  if (text.includes("ENCRYPTED")) throw unusable("holds a key with a passphrase");
  const [, sec1, body] = /BEGIN\s(?:(EC\s)|\w+\s)?PRIVATE\sKEY-+([^-]*)/.exec(text) ?? [];
  if (body === undefined) {
    const isPublic = text.includes("PUBLIC KEY") || isPublicKey(text);
    throw unusable(isPublic ? "holds a public key" : "holds no private key");
  }
  let key: KeyObject;
  try {
    // A secret store may have turned the line ends into spaces, or into a written \n.
    const der = Buffer.from(body.replace(/\\[rn]|\s/g, ""), "base64");
    key = createPrivateKey({ key: der, format: "der", type: sec1 ? "sec1" : "pkcs8" });
  } catch {
    throw unusable("holds a key that is damaged, or is not a P-256 key");
  }
  if (key.asymmetricKeyDetails?.namedCurve !== CURVE) throw unusable("is not a P-256 key");
  return key;
}
