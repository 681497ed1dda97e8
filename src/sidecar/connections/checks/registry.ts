import * as v from "valibot";
import type { HttpReply } from "../../../platform/http";
import type { Send } from "../../../platform/platform";
import { joinUrl } from "../../../protocol/addresses";
import { loginOf } from "../../../protocol/credentials";
import type { RegistryTarget } from "../targets";
import { ask, basic, readReply } from "./json-api";
import { OAuthTokens } from "./oauth";
import type { Part } from "./part";
import { tlsOptions } from "./tls-options";

const EXPECTED = "a Schema Registry";

type Get = (path: string) => Promise<HttpReply>;

export function registryPart(send: Send, target: RegistryTarget): Omit<Part, "periodMs"> {
  const { uri, credentials } = target;
  const oauth = credentials && "tokens_url" in credentials ? credentials : undefined;
  const login = credentials && !("tokens_url" in credentials) ? loginOf(credentials) : undefined;
  const tokens = oauth && new OAuthTokens(send, oauth, target.tls);

  async function session<T>(signal: AbortSignal, task: (get: Get) => Promise<T>): Promise<T> {
    const tls = target.tls && (await tlsOptions(target.tls));
    const run = (headers: Record<string, string>) =>
      task((path) => ask(send, { url: joinUrl(uri, path), headers, tls, signal }));
    if (!tokens) return run(login ? { authorization: basic(login) } : {});
    const { ccloud_logical_cluster_id: cluster, ccloud_identity_pool_id: pool } =
      tokens.credentials;
    return tokens.use(signal, (token) =>
      run({
        authorization: `Bearer ${token.reveal()}`,
        ...(cluster && { "target-sr-cluster": cluster }),
        ...(pool && { "confluent-identity-pool-id": pool }),
      }),
    );
  }

  return {
    forgetToken: tokens?.forget,
    check: (signal) =>
      session(signal, async (get) => {
        const types = await get("/schemas/types");
        // Older registries lack that route.
        const reply = types.status === 404 ? await get("/subjects") : types;
        readReply(reply, v.array(v.unknown()), EXPECTED);
        return {};
      }),
    list: (signal) =>
      session(signal, async (get) =>
        readReply(await get("/subjects"), v.array(v.string()), EXPECTED).map((name) => ({ name })),
      ),
  };
}
