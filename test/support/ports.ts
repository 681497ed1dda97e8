import net from "node:net";

// The system gives out no port in this range, neither to a client nor to a server on port 0.
const FIRST_PORT = 12_000;
const LAST_PORT = 32_000;
const BLOCK_SIZE = 100;

/** Gives `undefined` if the port is taken. */
function bind(port) {
  return new Promise((resolve, reject) => {
    const server = net.createServer((socket) => socket.destroy());
    server.on("error", (error) =>
      error.code === "EADDRINUSE" ? resolve(undefined) : reject(error),
    );
    server.listen(port, "127.0.0.1", () => resolve(server));
  });
}

/** A process owns a block of ports by listening on the first of them until it exits. */
async function* ownPorts() {
  for (let first = FIRST_PORT; first < LAST_PORT; first += BLOCK_SIZE) {
    const claim = await bind(first);
    if (!claim) continue;
    claim.unref();
    for (let port = first + 1; port < first + BLOCK_SIZE; port++) {
      const probe = await bind(port);
      if (!probe) continue;
      await new Promise((resolve) => probe.close(resolve));
      yield port;
    }
  }
}

const ports = ownPorts();

/** A free port of loopback that no other test gets, even in a parallel run and while it is closed. */
export async function reservePort() {
  const { value } = await ports.next();
  if (!value) throw new Error(`No port is left from ${FIRST_PORT} to ${LAST_PORT}.`);
  return value;
}
