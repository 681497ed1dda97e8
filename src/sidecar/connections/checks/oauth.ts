import * as v from "valibot";
import { Fault, toFault } from "../../../platform/fault";
import type { Send } from "../../../platform/platform";
import type { OAuthCredentials } from "../../../protocol/credentials";
import { Secret } from "../../../protocol/secret";
import type { TlsSettings } from "../../../protocol/tls";
import { ask, basic, readReply } from "./json-api";
import { TokenFault } from "./part";
import { issuerTlsOptions } from "./tls-options";

const tokenReply = v.object({
  access_token: v.pipe(v.string(), v.minLength(1)),
  expires_in: v.fallback(v.number(), 0),
});

/** Tokens by the client credentials grant. One is kept while it lasts: some issuers bill for each. */
export class OAuthTokens {
  #kept?: { token: Secret; until: number };

  constructor(
    private readonly send: Send,
    readonly credentials: OAuthCredentials,
    private readonly tls?: TlsSettings,
  ) {}

  readonly forget = (): void => (this.#kept = undefined);

  /** A kept token that is refused proves nothing about the credentials, so a new one gets a try. */
  async use<T>(signal: AbortSignal, task: (token: Secret) => Promise<T>): Promise<T> {
    if (this.#kept && this.#kept.until > Date.now()) {
      try {
        return await task(this.#kept.token);
      } catch (error) {
        if (toFault(error).kind !== "refused") throw error;
      }
    }
    this.forget();
    const { access_token, expires_in } = await this.#fetch(signal).catch((error: unknown) => {
      const { message, kind, retryAfterMs } = toFault(error);
      throw new TokenFault(`OAuth token endpoint: ${message}`, kind, retryAfterMs);
    });
    this.#kept = { token: new Secret(access_token), until: Date.now() + expires_in * 1000 * 0.8 };
    return task(this.#kept.token);
  }

  async #fetch(signal: AbortSignal) {
    const { tokens_url: url, client_id, client_secret, scope } = this.credentials;
    const form = new URLSearchParams({ grant_type: "client_credentials", ...(scope && { scope }) });
    const headers: Record<string, string> = { "content-type": "application/x-www-form-urlencoded" };
    if (client_secret)
      headers.authorization = basic({ username: client_id, password: client_secret });
    else form.set("client_id", client_id);

    const tls = await issuerTlsOptions(this.tls);
    const body = form.toString();
    const reply = await ask(this.send, { url, method: "POST", headers, body, tls, signal });
    // RFC 6749 lets an issuer refuse a client with 400.
    if (reply.status === 400) {
      throw new Fault("The credentials or the scope were refused (HTTP 400).", "refused");
    }
    return readReply(reply, tokenReply, "a token endpoint");
  }
}
