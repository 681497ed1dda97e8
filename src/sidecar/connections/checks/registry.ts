import * as v from "valibot";
import { joinUrl } from "../../../core/service";
import { statusFault } from "../../../platform/fault";
import { loginOf } from "../../../protocol/credentials";
import { withAcceptedCertificate } from "../stores/client-certificate";
import { TlsStores } from "../stores/tls-stores";
import type { RegistryTarget } from "../targets";
import { withoutEchoes } from "./echoes";
import { firstAnswer } from "./first-answer";
import { ask, basic, readReply } from "./json-api";
import { loginKindOf } from "./login-kind";
import { OAuthTokens } from "./oauth";
import { ATTEMPTS_LIMIT_MS, type Network, type RegistryPart, type RelayedReply } from "./part";
import { REGISTRY, registryCheck, type RegistryClient, UNKNOWN_REQUEST } from "./registry-check";

const HEAD_START_MS = 1000;

type Task<T> = (client: RegistryClient) => Promise<T>;

export function registryPart(
  { send, addedRoots }: Network,
  target: RegistryTarget,
): Omit<RegistryPart, "periodMs"> {
  const { uris, credentials } = target;
  const oauth = credentials && "tokens_url" in credentials ? credentials : undefined;
  const login = credentials && !("tokens_url" in credentials) ? loginOf(credentials) : undefined;
  const stores = new TlsStores(target.tls, oauth?.truststore, addedRoots);
  const tokens = oauth && new OAuthTokens(send, oauth, stores);
  const check = registryCheck(target.tls?.keystore !== undefined);

  async function session<T>(parent: AbortSignal, task: Task<T>): Promise<T> {
    const choices = await stores.forServer();
    const run = (headers: Record<string, string>) => {
      const attempts = uris.map((uri) => ({
        place: uris.length > 1 ? new URL(uri).host : undefined,
        run(signal: AbortSignal) {
          const get = (path: string, sent?: Record<string, string>) =>
            withAcceptedCertificate(choices, (tls) =>
              ask(send, { url: joinUrl(uri, path), headers: sent, tls, signal }),
            );
          return task({
            get: (path) => get(path, headers),
            getAnonymously: (path) => get(path),
            authorization: headers.authorization,
          });
        },
      }));
      return firstAnswer(attempts, HEAD_START_MS, ATTEMPTS_LIMIT_MS, parent);
    };
    if (login) return run({ authorization: basic(login.username, login.password.reveal()) });
    if (!tokens) return run({});
    const { ccloud_logical_cluster_id: cluster, ccloud_identity_pool_id: pool } =
      tokens.credentials;
    return tokens.use(parent, (token) =>
      run({
        authorization: `Bearer ${token.reveal()}`,
        ...(cluster && { "target-sr-cluster": cluster }),
        ...(pool && { "confluent-identity-pool-id": pool }),
      }),
    );
  }

  /** A new token or the next address may do better. If neither does, the last reply stands. */
  async function relay(path: string, signal: AbortSignal): Promise<RelayedReply> {
    const replies: RelayedReply[] = [];
    return session(signal, async ({ get, authorization }) => {
      const reply = await get(path);
      const { status } = reply;
      const text = withoutEchoes(reply, authorization, login?.password);
      const contentType = reply.header("content-type");
      const retryAfter = reply.header("retry-after");
      const relayed = { status, contentType, retryAfter, text };
      if (status !== 401 && status < 500) return relayed;
      replies.push(relayed);
      throw statusFault(status);
    }).catch((error: unknown) => {
      const last = replies.at(-1);
      if (!last) throw error;
      return last;
    });
  }

  const hosts = uris.map((uri) => new URL(uri).hostname);
  return {
    login: loginKindOf(credentials, hosts),
    forgetToken: tokens?.forget,
    check: (signal) => session(signal, check).then(() => ({})),
    subjects: (signal) => session(signal, allSubjects),
    relay,
  };
}

/**
 * A registry may cap its list, and says nothing when it does. One that does not page repeats itself
 * or rejects the query.
 */
async function allSubjects({ get }: RegistryClient): Promise<string[]> {
  const names = v.array(v.string());
  const subjects = new Set(readReply(await get("/subjects"), names, REGISTRY));
  const limit = subjects.size;
  for (let offset = 0; subjects.size > offset;) {
    offset = subjects.size;
    const reply = await get(`/subjects?offset=${offset}&limit=${limit}`);
    if (UNKNOWN_REQUEST.includes(reply.status)) break;
    for (const name of readReply(reply, names, REGISTRY)) subjects.add(name);
  }
  return [...subjects];
}
