import net from "node:net";
import { listen } from "../support/servers";

/** Another address for a broker. It delays each way by `delayMs`, and keeps what crosses. */
export async function relayTo(address, delayMs = 0) {
  const [host, port] = address.split(":");
  const crossed = { sent: Buffer.alloc(0), received: Buffer.alloc(0) };
  const later = (act) => setTimeout(act, delayMs);
  function carry(from, to, way) {
    from.on("error", () => {}).on("close", () => later(() => to.end()));
    from.on("data", (bytes) => {
      crossed[way] = Buffer.concat([crossed[way], bytes]);
      later(() => to.write(bytes));
    });
  }
  const server = net.createServer((client) => {
    const broker = net.connect({ host, port });
    carry(client, broker, "sent");
    carry(broker, client, "received");
  });
  return { ...(await listen(server)), crossed };
}
