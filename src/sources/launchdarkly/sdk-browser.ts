import type { HttpRequest } from "../../platform/platform";

export type SdkRequest = Omit<HttpRequest, "signal">;

interface Transport {
  /** Gives the body of a good reply. Whatever else happens is a network error to the SDK. */
  request(request: SdkRequest): Promise<string>;
  /** The SDK wants this stream. It asks again after each `identify()`. */
  stream(request: SdkRequest): void;
  /** Whether the SDK may queue an event right now. */
  isRecording(): boolean;
}

interface Browser {
  window: object;
  document: object;
  /** Hands the SDK an event from its stream. */
  deliver(name: string, data: string): void;
}

/**
 * As much of a browser as `launchdarkly-js-client-sdk` 3 needs. Each client gets its own: the
 * extension host's globals belong to every extension.
 */
export function createBrowser(transport: Transport): Browser {
  const ignore = () => undefined;

  class XMLHttpRequest {
    readonly withCredentials = false;
    readonly status = 200;
    responseText = "";
    #request = { method: "", url: "" };
    readonly #headers: Record<string, string> = {};
    readonly #listeners = new Map<string, () => void>();

    readonly abort = ignore;

    open(method: string, url: string): void {
      this.#request = { method, url };
    }

    setRequestHeader(name: string, value: string): void {
      this.#headers[name] = value;
    }

    getResponseHeader(name: string): string | null {
      return name === "content-type" ? "application/json" : null;
    }

    addEventListener(name: string, listener: () => void): void {
      this.#listeners.set(name, listener);
    }

    send(body?: string | null): void {
      transport.request({ ...this.#request, headers: this.#headers, body: body ?? undefined }).then(
        (text) => {
          this.responseText = text;
          this.#listeners.get("load")?.();
        },
        () => this.#listeners.get("error")?.(),
      );
    }
  }

  // The connection belongs to the transport, which outlives these and does the reconnecting.
  const streamListeners = new Map<string, (event: { data: string }) => void>();

  class EventSource {
    readonly close = ignore;

    constructor(url: string, { headers }: Pick<SdkRequest, "headers">) {
      transport.stream({ url, headers });
    }

    addEventListener(name: string, listener: (event: { data: string }) => void): void {
      streamListeners.set(name, listener);
    }
  }

  return {
    window: {
      XMLHttpRequest,
      EventSource,
      addEventListener: ignore,
      location: { href: undefined },
      // The SDK reads this before it queues any event, its own `identify` events included.
      get doNotTrack() {
        return !transport.isRecording();
      },
    },
    document: { readyState: "complete", addEventListener: ignore },
    deliver: (name: string, data: string) => streamListeners.get(name)?.({ data }),
  };
}
