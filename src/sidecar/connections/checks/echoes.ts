import { parseJson } from "../../../core/json";
import type { HttpReply } from "../../../platform/http";
import { MASK, type Secret } from "../../../protocol/secret";
import { formEncoded } from "./json-api";

/**
 * A reply's text, without the credentials that a server may have repeated. The password is masked
 * only in an error: in a schema, the same word is a coincidence, and masking it would do harm.
 */
export function withoutEchoes(
  { status, text }: Pick<HttpReply, "status" | "text">,
  authorization: string | undefined,
  password: Secret | undefined,
): string {
  const sent = authorization?.replace(/^\S+ /, "").replace(/=+$/, "");
  if (!sent) return text;
  if (status < 400) return text.replaceAll(sent, MASK);

  const spellings = [sent, ...(password ? [password.reveal()] : [])].flatMap((secret) => [
    formEncoded(secret),
    formEncoded(secret).replaceAll("+", "%20"),
    JSON.stringify(secret).slice(1, -1),
    secret,
  ]);
  const mask = (original: string) =>
    spellings.reduce((result, spelling) => result.replaceAll(spelling, MASK), original);
  const json = parseJson(text);
  if (json === undefined) {
    // HTML has too many ways to spell a character, so a page that still holds a secret is dropped.
    const masked = mask(text);
    const letters = (html: string) => html.replace(/&#?\w+;|[^\p{L}\d]/gu, "");
    const stillHasSecret = spellings
      .map(letters)
      .some((one) => one && letters(masked).includes(one));
    return stillHasSecret ? MASK : masked;
  }
  // Value by value, because JSON may escape any character.
  const masked = JSON.stringify(json, (_, value: unknown) =>
    typeof value === "string" ? mask(value) : value,
  );
  return masked === JSON.stringify(json) ? text : masked;
}
