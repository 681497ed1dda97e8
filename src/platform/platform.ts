import type { OperatingSystem } from "../core/context";
import type { Disposable } from "../core/events";

/** All that differs between Node and a web worker. */
export interface Platform {
  send: Send;
  /** Where the records of one kind are kept. It need not exist yet. `""` is their parent. */
  folder(kind: string): Folder;
  /** What the platform cannot know is left out. */
  describeSystem(): OperatingSystem;
}

/** Sends one request, follows redirects, and resolves at the headers. Any status is a response. */
export type Send = (request: HttpRequest) => Promise<HttpResponse>;

export interface HttpRequest {
  url: string;
  method?: string;
  headers?: Record<string, string>;
  body?: string;
  /** What caches on the way must do: check their copy with the server, or fetch it afresh. */
  cache?: "revalidate" | "reload";
  /** Node's TLS options, for a server with a CA or a client certificate of its own. */
  tls?: object;
  /** Closes the request. Give it one from `withDeadline`: nothing here times out by itself. */
  signal: AbortSignal;
}

export interface HttpResponse {
  status: number;
  /** @param name in lower case */
  header(name: string): string | undefined;
  /** Hands over the body, uncompressed, as it arrives. What `onChunk` throws ends the reading. */
  read(onChunk: (bytes: Uint8Array) => void): Promise<void>;
}

/** A failure rejects with an error whose `code` is Node's, where there is one. */
export interface Folder {
  /** The path to show in a message. */
  pathOf(name: string): string;
  /** Empty if the folder is not there. */
  list(): Promise<string[]>;
  /** `undefined` if the file is not there. A file over the limit reads as empty. */
  read(name: string, maxBytes: number): Promise<string | undefined>;
  /** Writes atomically. With `ifAbsent`, gives false and writes nothing if the file is there. */
  write(name: string, text: string, ifAbsent?: boolean): Promise<boolean>;
  /** When the file was last written, in milliseconds since 1970. */
  modifiedAt(name: string): Promise<number>;
  rename(from: string, to: string): Promise<void>;
  remove(name: string): Promise<void>;
  /** Reports changes by any window. */
  watch(onChange: () => void): Promise<Disposable>;
}
