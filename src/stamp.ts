import type { Channel } from "./core/definitions";

interface Stamp {
  channel: Channel;
  clientSideId?: string;
  ccloudClientSideId?: string;
  baseUrl?: string;
  rulesUrl?: string;
  publicKey?: string[];
  ofrepUrl?: string;
}

declare const BUILD_STAMP: Partial<Stamp> | undefined;

/** What `npm run package` was given. The bundler writes it in. */
export const stamp: Stamp = {
  channel: "release",
  ...(typeof BUILD_STAMP === "undefined" ? {} : BUILD_STAMP),
};
