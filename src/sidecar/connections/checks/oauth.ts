import * as v from "valibot";
import { Fault, toFault } from "../../../platform/fault";
import type { Send } from "../../../platform/platform";
import { withDeadline } from "../../../platform/timing";
import type { OAuthCredentials } from "../../../protocol/credentials";
import { Secret } from "../../../protocol/secret";
import type { TlsStores } from "../stores/tls-stores";
import { ask, basic, formEncoded, readReply } from "./json-api";
import { ATTEMPTS_LIMIT_MS, TokenFault } from "./part";
import { claimsOf } from "./token-claims";

const seconds = v.union([v.number(), v.pipe(v.string(), v.decimal(), v.transform(Number))]);
const tokenReply = v.object({
  access_token: v.pipe(v.string(), v.minLength(1)),
  expires_in: v.fallback(v.optional(seconds), undefined),
});

/** For a token with no stated lifetime. If it expires sooner, it is refused and then replaced. */
const ASSUMED_LIFE_SECONDS = 3600;

/** Tokens by the client credentials grant. One is cached while it lasts: some issuers bill for each. */
export class OAuthTokens {
  #cached?: { token: Secret; until: number };
  /** The `Authorization` headers to try. Once the issuer has taken one, it is the only one. */
  #logins: (Secret | undefined)[];

  constructor(
    private readonly send: Send,
    readonly credentials: OAuthCredentials,
    private readonly stores: TlsStores,
  ) {
    const id = credentials.client_id;
    const secret = credentials.client_secret?.reveal();
    // RFC 6749 2.3.1 has the login form-encoded. Some issuers want it as it is, as Java sends it.
    const forms =
      secret && new Set([basic(formEncoded(id), formEncoded(secret)), basic(id, secret)]);
    this.#logins = forms ? Array.from(forms, (form) => new Secret(form)) : [undefined];
  }

  readonly forget = (): void => (this.#cached = undefined);

  /** A cached token that is refused proves nothing about the credentials, so a new one gets a try. */
  async use<T>(signal: AbortSignal, task: (token: Secret) => Promise<T>): Promise<T> {
    if (this.#cached && this.#cached.until > Date.now()) {
      try {
        return await task(this.#cached.token);
      } catch (error) {
        if (toFault(error).kind !== "refused") throw error;
      }
    }
    this.forget();
    const { access_token, expires_in } = await this.#fetch(signal).catch((error: unknown) => {
      const { message, kind, retryAfterMs } = toFault(error);
      throw new TokenFault(`OAuth token endpoint: ${message}`, kind, retryAfterMs);
    });
    const token = new Secret(access_token);
    const { exp } = claimsOf(token);
    const life = expires_in ?? (exp === undefined ? ASSUMED_LIFE_SECONDS : exp - Date.now() / 1000);
    this.#cached = { token, until: Date.now() + life * 1000 * 0.8 };
    return task(token);
  }

  async #fetch(signal: AbortSignal) {
    let status = 0;
    for (const login of this.#logins) {
      const reply = await this.#request(login, signal);
      status = reply.status;
      // RFC 6749 lets an issuer refuse a client with 400.
      if (status === 400 || status === 401 || status === 403) continue;
      const granted = readReply(reply, tokenReply, "a token endpoint");
      this.#logins = [login];
      return granted;
    }
    const what = status === 400 ? "credentials or the scope" : "credentials";
    throw new Fault(`The ${what} were refused (HTTP ${status}).`, "refused");
  }

  async #request(login: Secret | undefined, parent: AbortSignal) {
    const {
      tokens_url: url,
      client_id,
      scope,
      audience,
      connect_timeout_millis = 0,
    } = this.credentials;
    const form = new URLSearchParams({ grant_type: "client_credentials" });
    if (scope) form.set("scope", scope);
    if (audience) form.set("audience", audience);
    const headers: Record<string, string> = { "content-type": "application/x-www-form-urlencoded" };
    if (login) headers.authorization = login.reveal();
    else form.set("client_id", client_id);

    const tls = await this.stores.forIssuer();
    const limitMs = Math.min(connect_timeout_millis || Infinity, ATTEMPTS_LIMIT_MS);
    return withDeadline(limitMs, parent, (signal) =>
      ask(this.send, { url, method: "POST", headers, body: form.toString(), tls, signal }),
    );
  }
}
