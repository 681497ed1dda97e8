import * as v from "valibot";
import { parseJson } from "../../../core/json";
import { Fault } from "../../../platform/fault";
import { type Get, readReply, type Reply } from "./json-api";

export const REGISTRY = "a Schema Registry";

const TYPES = "/schemas/types";

/**
 * Every registry wants the login for its subjects, while some serve their types to anyone. The later
 * paths are for a registry that does not know the earlier ones.
 */
const PATHS = ["/subjects?limit=1", "/subjects", TYPES];

/** How a registry answers a path or a query that it does not know. */
export const UNKNOWN_REQUEST = [400, 404, 422];

const anyList = v.array(v.unknown());

/** Confluent's answer to a user who has logged in, and may not do this. */
const operationDenied = v.object({ error_code: v.literal(40301) });

/** The ways to ask one address of a registry. */
export interface RegistryClient {
  get: Get;
  /** With the connection's TLS settings, and without its credentials. */
  getAnonymously: Get;
  /** The header that `get` sends, if there are credentials. */
  authorization?: string;
}

/** Gives a function that checks a registry. It starts from the path that last served. */
export function registryCheck(hasClientCertificate: boolean) {
  let served: string | undefined;
  return async (client: RegistryClient): Promise<void> => {
    const hasLogin = hasClientCertificate || client.authorization !== undefined;
    let status = 0;
    for (const path of new Set(served ? [served, ...PATHS] : PATHS)) {
      const reply = await client.get(path);
      status = reply.status;
      if (UNKNOWN_REQUEST.includes(status)) continue;
      const isLoggedIn = hasLogin && status === 403 && (await deniesOnlyListing(reply, client));
      if (!isLoggedIn) readReply(reply, anyList, REGISTRY);
      // The types prove no login, so the subjects are always asked for before them.
      if (path.startsWith("/subjects")) served = path;
      return;
    }
    const cure = "Check the address's path. For Apicurio, it ends in /apis/ccompat/v7.";
    throw new Fault(`The server answered HTTP ${status}. ${cure}`, "lasting");
  };
}

/** A 403 can also mean a wrong password. The types tell, unless they are served to anyone. */
async function deniesOnlyListing(denial: Reply, client: RegistryClient): Promise<boolean> {
  if (v.is(operationDenied, parseJson(denial.text))) return true;
  if (!isList(await client.get(TYPES))) return false;
  return client.authorization === undefined || !isList(await client.getAnonymously(TYPES));
}

function isList({ status, text }: Reply): boolean {
  return status === 200 && v.is(anyList, parseJson(text));
}
