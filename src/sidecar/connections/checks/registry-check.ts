import * as v from "valibot";
import { parseJson } from "../../../core/json";
import { Fault } from "../../../platform/fault";
import { type Get, readReply, type Reply } from "./json-api";

export const REGISTRY = "a Schema Registry";

/**
 * Every registry wants the login for its subjects, while some serve their types to anyone. The later
 * paths are for a registry that does not know the earlier ones.
 */
const PATHS = ["/subjects?limit=1", "/subjects", "/schemas/types"];
const UNKNOWN_REQUEST = [400, 404, 422];

const anyList = v.array(v.unknown());

/** Confluent's answer to a user who has logged in, and may not do this. */
const operationDenied = v.object({ error_code: v.literal(40301) });

/**
 * Gives a function that checks a registry. It starts from the path that last served.
 * @param hasLogin whether requests carry credentials or a client certificate
 */
export function registryCheck(hasLogin: boolean): (get: Get) => Promise<void> {
  let served: string | undefined;
  return async (get) => {
    let status = 0;
    for (const path of new Set(served ? [served, ...PATHS] : PATHS)) {
      const reply = await get(path);
      status = reply.status;
      if (UNKNOWN_REQUEST.includes(status)) continue;
      const isLoggedIn = hasLogin && status === 403 && (await deniesOnlyListing(reply, get));
      if (!isLoggedIn) readReply(reply, anyList, REGISTRY);
      // The types prove no login, so the subjects are always asked for before them.
      if (path.startsWith("/subjects")) served = path;
      return;
    }
    const cure = "Check the address's path. For Apicurio, it ends in /apis/ccompat/v7.";
    throw new Fault(`The server answered HTTP ${status}. ${cure}`, "lasting");
  };
}

async function deniesOnlyListing(denial: Reply, get: Get): Promise<boolean> {
  if (v.is(operationDenied, parseJson(denial.text))) return true;
  const types = await get("/schemas/types");
  return types.status === 200 && v.is(anyList, parseJson(types.text));
}
