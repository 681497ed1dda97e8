import { createHash, createHmac, pbkdf2, randomBytes } from "node:crypto";
import { promisify } from "node:util";
import { Fault } from "../../../platform/fault";
import type { ScramCredentials } from "../../../protocol/credentials";

/** The minimum is RFC 7677's. The maximum is far above what Kafka allows, and bounds the work. */
const ITERATIONS = { min: 4096, max: 1_000_000 };

/** The client's side of RFC 5802, without channel binding. */
export async function scram(
  { hash_algorithm, scram_username, scram_password }: ScramCredentials,
  exchange: (message: string) => Promise<string>,
): Promise<void> {
  const digest = hash_algorithm === "SCRAM_SHA_256" ? "sha256" : "sha512";
  const size = digest === "sha256" ? 32 : 64;
  const hmac = (key: Buffer, text: string) => createHmac(digest, key).update(text).digest();
  const invalidProof = new Fault("The broker's side of the SCRAM login is not valid.", "lasting");

  const ownNonce = randomBytes(18).toString("hex");
  const greeting = `n=${scram_username.replaceAll("=", "=3D").replaceAll(",", "=2C")},r=${ownNonce}`;
  const challenge = await exchange(`n,,${greeting}`);
  const [, nonce = "", salt = "", count] = /^r=([^,]+),s=([^,]*),i=(\d+)/.exec(challenge) ?? [];
  const iterations = Number(count);
  const isInRange = iterations >= ITERATIONS.min && iterations <= ITERATIONS.max;
  if (!isInRange || !nonce.startsWith(ownNonce)) throw invalidProof;

  const password = scram_password.reveal();
  const derive = promisify(pbkdf2);
  const salted = await derive(password, Buffer.from(salt, "base64"), iterations, size, digest);
  const answer = `c=${btoa("n,,")},r=${nonce}`;
  const transcript = [greeting, challenge, answer].join(",");
  const clientKey = hmac(salted, "Client Key");
  const signature = hmac(createHash(digest).update(clientKey).digest(), transcript);
  const proof = Buffer.from(clientKey.map((byte, at) => byte ^ signature.readUInt8(at)));

  const verdict = await exchange(`${answer},p=${proof.toString("base64")}`);
  if (verdict.startsWith("e=")) throw wrongPassword();
  const expected = hmac(hmac(salted, "Server Key"), transcript).toString("base64");
  if (verdict.split(",")[0] !== `v=${expected}`) throw invalidProof;
}

export const wrongPassword = () =>
  new Fault("The credentials were refused: wrong user name or password.", "refused");
