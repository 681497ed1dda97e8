import * as v from "valibot";
import { toFault } from "../../../platform/fault";
import { withDeadline } from "../../../platform/timing";
import { readReply, type Reply } from "./json-api";
import type { CheckResult } from "./part";

/** Well inside a check's own limit, so that a detail that hangs does not fail it. */
const LIMIT_MS = 3000;

const text = v.nullish(v.string());
const apiKey = v.object({ spec: v.object({ owner: v.object({ id: v.string() }) }) });
const userDetail = v.object({ email: text, full_name: text, auth_type: text });

/** Looks up the owner of the credentials. No failure here fails the connection. */
export class CloudUser {
  #known: CheckResult["user"];
  #notBefore = 0;

  constructor(
    private readonly get: (path: string, signal: AbortSignal) => Promise<Reply>,
    private readonly identity: { apiKey: string } | { id?: string },
  ) {}

  async lookUp(signal: AbortSignal): Promise<CheckResult["user"]> {
    if (Date.now() < this.#notBefore) return this.#known;
    let id: string | undefined;
    try {
      id = await this.#owner(signal);
      this.#known = id?.startsWith("u-") ? await this.#describe(id, signal) : userWithOnlyId(id);
    } catch (error) {
      const { kind, retryAfterMs } = toFault(error);
      this.#notBefore = Date.now() + retryAfterMs;
      const keepsKnownUser = kind === "transient" && (id === undefined || id === this.#known?.id);
      if (!keepsKnownUser) this.#known = userWithOnlyId(id);
    }
    return this.#known;
  }

  async #owner(signal: AbortSignal): Promise<string | undefined> {
    if (!("apiKey" in this.identity)) return this.identity.id;
    return (await this.#read("api-keys", this.identity.apiKey, apiKey, signal)).spec.owner.id;
  }

  async #describe(id: string, signal: AbortSignal): Promise<CheckResult["user"]> {
    const { email, full_name, auth_type } = await this.#read("users", id, userDetail, signal);
    const [, first_name, last_name] = /^\s*(\S+)(?:\s+(\S.*))?/.exec(full_name ?? "") ?? [];
    return { id, username: email ?? id, first_name, last_name, auth_type: auth_type ?? undefined };
  }

  async #read<T>(
    kind: string,
    id: string,
    schema: v.GenericSchema<unknown, T>,
    parent: AbortSignal,
  ) {
    const path = `/iam/v2/${kind}/${encodeURIComponent(id)}`;
    const reply = await withDeadline(LIMIT_MS, parent, (signal) => this.get(path, signal));
    return readReply(reply, schema, "Confluent Cloud");
  }
}

function userWithOnlyId(id: string | undefined): CheckResult["user"] {
  return id === undefined ? undefined : { id, username: id };
}
