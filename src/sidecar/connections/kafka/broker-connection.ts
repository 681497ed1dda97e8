import { once } from "node:events";
import net from "node:net";
import type { ConnectionOptions } from "node:tls";
import { codeOf, Fault, notTls } from "../../../platform/fault";
import { serverNameOf } from "../../../platform/node/trust";
import type { Broker } from "../../../protocol/addresses";
import { type TlsChoices, withAcceptedCertificate } from "../stores/client-certificate";
import { int16, int32, ReplyReader, sized, string } from "./bytes";

/** Every Kafka from 1.0 to 4 serves `version`. `preferred` is used where the broker offers it. */
const apis = {
  fetch: { key: 1, version: 4, preferred: 10 },
  listOffsets: { key: 2, version: 2 },
  metadata: { key: 3, version: 4, preferred: 8 },
  saslHandshake: { key: 17, version: 1 },
  apiVersions: { key: 18, version: 0 },
  saslAuthenticate: { key: 36, version: 0 },
};
type Api = keyof typeof apis;

const MAX_REPLY_BYTES = 128 * 1024 * 1024;
const TLS_ALERT = 0x15;
/** Node's default of 250 ms is too short to connect to a distant host that has several addresses. */
const TIME_FOR_EACH_IP_MS = 2000;

export interface ConnectOptions {
  clientId: string;
  tls?: TlsChoices;
}

export class HungUp extends Fault {
  constructor() {
    super("The broker closed the connection.", "transient");
  }
}

const notKafka = () => new Fault("This is not a Kafka broker.", "lasting");
const isCutOff = (error: unknown) => codeOf(error) === "ECONNRESET" || codeOf(error) === "EPIPE";

/** Resolves once a broker has answered, before any login. It closes when `signal` aborts. */
export function connectToBroker(broker: Broker, options: ConnectOptions, signal: AbortSignal) {
  return withAcceptedCertificate(options.tls, async (tls) => {
    const socket = await openSocket(broker, tls, signal);
    const connection = new BrokerConnection(socket, options.clientId);
    await connection.agreeOnVersions();
    return connection;
  });
}

async function openSocket(
  { host, port }: Broker,
  tls: ConnectionOptions | undefined,
  signal: AbortSignal,
): Promise<net.Socket> {
  const secure = tls && (await import("node:tls"));
  signal.throwIfAborted();
  const target = { host, port, autoSelectFamilyAttemptTimeout: TIME_FOR_EACH_IP_MS };
  const socket = secure
    ? secure.connect({ ...tls, ...target, servername: serverNameOf(host) })
    : net.connect(target);
  // An error is reported by the next read.
  socket.on("error", () => undefined);
  signal.addEventListener("abort", () => socket.destroy());
  try {
    await once(socket, secure ? "secureConnect" : "connect", { signal });
  } catch (error) {
    // A plaintext broker takes the handshake for a request that is too large, and hangs up.
    throw secure && isCutOff(error) ? notTls() : error;
  }
  return socket.setNoDelay();
}

/** Carries one request at a time. */
export class BrokerConnection {
  readonly #chunks: AsyncIterator<Buffer, undefined>;
  #unread: Buffer = Buffer.alloc(0);
  #requests = 0;
  #offered: { key: number; from: number; to: number }[] = [];

  constructor(
    private readonly socket: net.Socket,
    private readonly clientId: string,
  ) {
    this.#chunks = socket[Symbol.asyncIterator]();
  }

  async agreeOnVersions(): Promise<void> {
    this.#offered = await this.ask("apiVersions", [], (reply) => {
      reply.int16(); // No broker has an error for version 0.
      return reply.array(() => ({ key: reply.int16(), from: reply.int16(), to: reply.int16() }));
    });
    if (!this.#offered.some(({ key }) => key === apis.metadata.key)) {
      throw new Fault("This is a controller's port, not a broker's.", "lasting");
    }
    if (!this.#offers("metadata", this.versionOf("metadata"))) {
      throw new Fault("This broker's version of Kafka is not supported.", "lasting");
    }
  }

  /** The version in which `ask` sends this request. */
  versionOf(api: Api): number {
    const known = apis[api];
    const isNewer = "preferred" in known && this.#offers(api, known.preferred);
    return isNewer ? known.preferred : known.version;
  }

  async ask<T>(api: Api, body: Buffer[], read: (reply: ReplyReader) => T) {
    const { key } = apis[api];
    const version = this.versionOf(api);
    const id = ++this.#requests;
    this.socket.write(sized(int16(key), int16(version), int32(id), string(this.clientId), ...body));

    const head = await this.#read(4);
    if (head[0] === TLS_ALERT) throw new Fault("This port expects TLS.", "lasting");
    if (head.readUInt32BE() > MAX_REPLY_BYTES) throw notKafka();
    const reply = new ReplyReader(await this.#read(head.readUInt32BE()));
    try {
      if (reply.int32() === id) return read(reply);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
    throw notKafka();
  }

  #offers(api: Api, version: number): boolean {
    const range = this.#offered.find(({ key }) => key === apis[api].key);
    return range !== undefined && range.from <= version && version <= range.to;
  }

  async #read(length: number): Promise<Buffer> {
    const chunks = [this.#unread];
    for (let size = this.#unread.length; size < length;) {
      const { value } = await this.#chunks.next().catch((error: unknown) => {
        throw isCutOff(error) ? new HungUp() : error;
      });
      if (!value) throw new HungUp();
      chunks.push(value);
      size += value.length;
    }
    const bytes = Buffer.concat(chunks);
    this.#unread = bytes.subarray(length);
    return bytes.subarray(0, length);
  }
}
