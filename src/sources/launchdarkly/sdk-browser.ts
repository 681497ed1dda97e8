import type { HttpRequest } from "../../platform/platform";

export type SdkRequest = Omit<HttpRequest, "signal">;

interface Transport {
  /** Sends events, the SDK's only request. A rejection is a network error to it. */
  post(request: SdkRequest): Promise<void>;
  /** Whether the SDK may queue an event right now. */
  isRecording(): boolean;
}

interface Browser {
  window: object;
  document: object;
  /** Resolves when the SDK listens to its stream. */
  streamUrl: Promise<string>;
  /** Hands the SDK an event from that stream. */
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
    readonly status = 202;
    #request = { method: "", url: "" };
    readonly #headers: Record<string, string> = {};
    readonly #listeners = new Map<string, () => void>();

    readonly abort = ignore;
    readonly getResponseHeader = ignore;

    open(method: string, url: string): void {
      this.#request = { method, url };
    }

    setRequestHeader(name: string, value: string): void {
      this.#headers[name] = value;
    }

    addEventListener(name: string, listener: () => void): void {
      this.#listeners.set(name, listener);
    }

    send(body: string): void {
      transport.post({ ...this.#request, headers: this.#headers, body }).then(
        () => this.#listeners.get("load")?.(),
        () => this.#listeners.get("error")?.(),
      );
    }
  }

  // The SDK opens no connection. `StreamFollower` holds it, and hands over the checked events.
  const streamListeners = new Map<string, (event: { data: string }) => void>();
  let nameStream: (url: string) => void;

  class EventSource {
    readonly close = ignore;

    constructor(url: string) {
      nameStream(url);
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
    streamUrl: new Promise<string>((resolve) => (nameStream = resolve)),
    deliver: (name, data) => streamListeners.get(name)?.({ data }),
  };
}
