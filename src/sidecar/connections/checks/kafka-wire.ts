import net from "node:net";
import type { ConnectionOptions } from "node:tls";
import type { ISocketFactory } from "kafkajs";
import { codeOf, Fault, notTls, toFault } from "../../../platform/fault";
import { type Broker, formatBroker } from "../../../protocol/addresses";

/** kafkajs splits an address at its first colon, so it is given this name in place of an IPv6 one. */
export const BOOTSTRAP_ALIAS = "bootstrap.invalid";

/** What the sockets saw. kafkajs reports most of it as "closed", or as a failed login. */
export interface Trouble {
  fault?: Fault;
  hungUp: boolean;
}

const TLS_ALERT = 0x15;
/** A reply begins with its length. From this first byte on, that is over 128 MiB. */
const IMPLAUSIBLE_LENGTH = 0x08;

/** The sockets of one kafkajs client, which all close when `signal` aborts. */
export async function openWire(
  bootstrap: Broker,
  options: ConnectionOptions | undefined,
  signal: AbortSignal,
) {
  const tls = options && (await import("node:tls"));
  const trouble: Trouble = { hungUp: false };
  const sockets = new Set<net.Socket>();

  const socketFactory: ISocketFactory = (asked) => {
    signal.throwIfAborted();
    const { host, port } = asked.host === BOOTSTRAP_ALIAS ? bootstrap : asked;
    const servername = net.isIP(host) ? undefined : host;
    let open = false;
    const onConnect = () => {
      open = true;
      asked.onConnect();
    };
    const socket = tls
      ? tls.connect({ ...options, host, port, servername }, onConnect)
      : net.connect({ host, port }, onConnect);
    sockets.add(socket);

    socket.on("end", () => (trouble.hungUp = true));
    socket.on("error", (error) => {
      const cutOff = codeOf(error) === "ECONNRESET" || codeOf(error) === "EPIPE";
      trouble.hungUp ||= cutOff;
      if (cutOff && open) return;
      const fault = cutOff && tls ? notTls() : toFault(error);
      const isAdvertised = host !== bootstrap.host || port !== bootstrap.port;
      trouble.fault ??= isAdvertised
        ? fault.at(`the cluster advertises ${formatBroker({ host, port })}`)
        : fault;
    });
    guardReplies(socket);
    return socket;
  };

  // With an error, because only that makes kafkajs drop its pending requests and their timers.
  const close = () => sockets.forEach((socket) => socket.destroy(new Error("Closed")));
  signal.addEventListener("abort", close);
  return { socketFactory, trouble, close };
}

/** kafkajs parses replies in a `data` listener. What it throws there would end the process. */
function guardReplies(socket: net.Socket): void {
  const emit: (event: string, ...args: unknown[]) => boolean = socket.emit.bind(socket);
  const refuse = (cause = "This is not a Kafka broker.") =>
    socket.destroy(new Fault(cause, "lasting")).destroyed;
  let isFirst = true;

  socket.emit = (event: string, ...args: unknown[]) => {
    const [chunk] = args;
    if (event !== "data" || !(chunk instanceof Buffer)) return emit(event, ...args);
    const firstByte = isFirst ? (chunk[0] ?? 0) : 0;
    isFirst = false;
    if (firstByte === TLS_ALERT) return refuse("This port expects TLS.");
    try {
      return firstByte < IMPLAUSIBLE_LENGTH ? emit(event, chunk) : refuse();
    } catch {
      return refuse();
    }
  };
}
