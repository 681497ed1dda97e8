import { fork } from "node:child_process";
import { on } from "node:events";
import { Fault } from "../../../platform/fault";
import type { KerberosCredentials } from "../../../protocol/credentials";
import { fullPath, readStoreFile, StoreProblem, storeFault } from "../stores/store-file";
import { besideSidecar } from "./availability";
import { kerberosFault } from "./faults";
import type { LoginMessage } from "./login-process";

/** The first byte of every keytab. */
const KEYTAB_MARK = 5;

interface KerberosLogin {
  credentials: KerberosCredentials;
  /** Each broker has a service principal of its own, which is named after its host. */
  host: string;
  configFile?: string;
  /** Sends a token to the broker, and gives its answer. */
  exchange: (token: Buffer) => Promise<Buffer>;
}

export async function logInWithKerberos(login: KerberosLogin, signal: AbortSignal): Promise<void> {
  const { credentials, exchange } = login;
  if (credentials.keytab_path) await checkKeytab(credentials.keytab_path);
  signal.throwIfAborted();
  const host = login.host.replace(/\.$/, "");
  const separator = process.platform === "win32" ? "/" : "@";
  const service = credentials.service_name + separator + host;
  const child = fork(besideSidecar("kerberos-login.js"), [service, credentials.principal ?? ""], {
    env: environmentFor(login),
    execArgv: [],
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  // The loop below reports an error. One that comes after it has ended no longer matters.
  child.on("error", () => undefined);
  try {
    const messages = on(child, "message", { signal, close: ["close"] });
    for await (const [message] of messages as AsyncIterable<[LoginMessage]>) {
      if ("error" in message) throw kerberosFault(message, credentials, host);
      const answer = await exchange(Buffer.from(message.token, "base64"));
      if (message.isLast) return;
      child.send(answer.toString("base64"));
    }
    throw new Fault("The process for the Kerberos login ended unexpectedly.", "transient");
  } finally {
    child.kill("SIGKILL");
  }
}

/** GSSAPI passes over a keytab that it cannot read, and says only that there is no ticket. */
async function checkKeytab(path: string): Promise<void> {
  try {
    const bytes = await readStoreFile(path);
    if (bytes[0] !== KEYTAB_MARK) throw new StoreProblem("is not a keytab");
  } catch (error) {
    throw storeFault(`keytab ${path}`, error);
  }
}

function environmentFor({ credentials, configFile }: KerberosLogin): NodeJS.ProcessEnv {
  // The cause of a failure is recognised by GSSAPI's English text.
  const env: NodeJS.ProcessEnv = { ...process.env, LC_ALL: "C" };
  if (configFile) env.KRB5_CONFIG = fullPath(configFile);
  if (credentials.keytab_path) {
    const keytab = `FILE:${fullPath(credentials.keytab_path)}`;
    // MIT Kerberos reads the first, and Heimdal the second.
    env.KRB5_CLIENT_KTNAME = keytab;
    env.KRB5_KTNAME = keytab;
    // This cache ends with the process, so no other login can read or replace its tickets.
    env.KRB5CCNAME = "MEMORY:signalbox";
  }
  return env;
}
