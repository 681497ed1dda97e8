import { codeOf, UNTRUSTED_CA } from "../fault";
import { type Dial, dialByDefault } from "./send";
import { defaultRoots } from "./trust";

/**
 * The extension host supplies the user's proxy and the system's certificates. In doing
 * so it drops `NODE_EXTRA_CA_CERTS`, and naming any CA makes it drop the system's. So each gets a try.
 */
export const dialInHost: Dial = (url, options, body) =>
  dialByDefault(url, options, body).catch(async (error: unknown) => {
    if (!process.env.NODE_EXTRA_CA_CERTS || !UNTRUSTED_CA.test(codeOf(error) ?? "")) throw error;
    return dialByDefault(
      url,
      { ...options, ca: await defaultRoots(await import("node:tls")) },
      body,
    );
  });
