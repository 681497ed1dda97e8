import * as v from "valibot";
import { statusFault } from "../../../platform/fault";
import { joinUrl } from "../../../protocol/addresses";
import { loginOf } from "../../../protocol/credentials";
import { TlsStores } from "../stores/tls-stores";
import type { RegistryTarget } from "../targets";
import { withoutEchoes } from "./echoes";
import { firstAnswer } from "./first-answer";
import { ask, basic, type Get, readReply } from "./json-api";
import { OAuthTokens } from "./oauth";
import { ATTEMPTS_LIMIT_MS, type Network, type RegistryPart, type RelayedReply } from "./part";

const EXPECTED = "a Schema Registry";
const HEAD_START_MS = 1000;

type Task<T> = (get: Get, authorization?: string) => Promise<T>;

export function registryPart(
  { send, addedRoots }: Network,
  target: RegistryTarget,
): Omit<RegistryPart, "periodMs"> {
  const { uris, credentials } = target;
  const oauth = credentials && "tokens_url" in credentials ? credentials : undefined;
  const login = credentials && !("tokens_url" in credentials) ? loginOf(credentials) : undefined;
  const stores = target.tls && new TlsStores(target.tls, addedRoots);
  const tokens = oauth && new OAuthTokens(send, oauth, stores);

  async function session<T>(parent: AbortSignal, task: Task<T>): Promise<T> {
    const tls = await stores?.forServer();
    const run = (headers: Record<string, string>) => {
      const attempts = uris.map((uri) => ({
        place: uris.length > 1 ? new URL(uri).host : undefined,
        run: (signal: AbortSignal) =>
          task(
            (path) => ask(send, { url: joinUrl(uri, path), headers, tls, signal }),
            headers.authorization,
          ),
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
    return session(signal, async (get, authorization) => {
      const reply = await get(path);
      const { status } = reply;
      const text = withoutEchoes(reply, authorization, login?.password);
      const relayed = { status, contentType: reply.header("content-type"), text };
      if (status !== 401 && status < 500) return relayed;
      replies.push(relayed);
      throw statusFault(status);
    }).catch((error: unknown) => {
      const last = replies.at(-1);
      if (!last) throw error;
      return last;
    });
  }

  return {
    hasCredentials: credentials !== undefined,
    forgetToken: tokens?.forget,
    check: (signal) =>
      session(signal, async (get) => {
        const types = await get("/schemas/types");
        // Older registries lack that route.
        const reply = types.status === 404 ? await get("/subjects") : types;
        readReply(reply, v.array(v.unknown()), EXPECTED);
        return {};
      }),
    subjects: (signal) => session(signal, allSubjects),
    relay,
  };
}

/**
 * A registry may cap its list, and says nothing when it does. One that does not page repeats itself
 * or rejects the query.
 */
async function allSubjects(get: Get): Promise<string[]> {
  const names = v.array(v.string());
  const subjects = new Set(readReply(await get("/subjects"), names, EXPECTED));
  const limit = subjects.size;
  for (let offset = 0; subjects.size > offset;) {
    offset = subjects.size;
    const reply = await get(`/subjects?offset=${offset}&limit=${limit}`);
    if ([400, 404, 422].includes(reply.status)) break;
    for (const name of readReply(reply, names, EXPECTED)) subjects.add(name);
  }
  return [...subjects];
}
