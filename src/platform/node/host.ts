import { join } from "node:path";
import tls from "node:tls";
import zlib from "node:zlib";
import { codeOf, UNTRUSTED_CA } from "../fault";
import type { Platform } from "../platform";
import { editorTransport } from "./editor-proxy";
import { nodeFolder } from "./folder";
import { describeSystem } from "./operating-system";
import { type Transport, createSend } from "./send";
import { defaultRoots } from "./trust";

/**
 * The extension host supplies the user's proxy and the system's certificates. It then ignores
 * `NODE_EXTRA_CA_CERTS`, but naming any CA makes it ignore the system's. So the two are tried in turn.
 */
const withExtraRoots: Transport = (url, options, body) =>
  editorTransport(url, options, body).catch(async (error: unknown) => {
    if (!process.env.NODE_EXTRA_CA_CERTS || !UNTRUSTED_CA.test(codeOf(error) ?? "")) throw error;
    const ca = await defaultRoots(tls);
    return editorTransport(url, { ...options, ca }, body);
  });

/** VS Code's Node extension host. */
export function hostPlatform(globalStorage: { fsPath: string }): Platform {
  return {
    // The host has these modules loaded, and an `import()` there waits for its loader's thread.
    send: createSend(withExtraRoots, zlib),
    // In a folder of their own: an extension that adopts the library keeps its files here too.
    folder: (kind) => nodeFolder(join(globalStorage.fsPath, "signalbox", kind)),
    describeSystem,
  };
}
