import { once } from "node:events";
import { randomBytes } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import net from "node:net";
import { delimiter, join } from "node:path";
import { startTree } from "../../src/cli/demo/processes";
import { cleanEnvironment, defer, scratchFolder } from "../support/cleanup";
import { reservePort } from "../support/ports";
import { eventually } from "../support/wait";

/** Runs a server in the foreground, on loopback, with a configuration of its own. */
async function start(program, configure, argumentsFor) {
  const home = scratchFolder();
  const port = await reservePort();
  const file = join(home, `${program}.conf`);
  writeFileSync(file, configure(port, home));
  // Debian installs both servers in a folder that only root has on its path.
  const env = cleanEnvironment({ PATH: [process.env.PATH, "/usr/sbin"].join(delimiter) });
  const server = startTree(program, argumentsFor(file), { env });
  defer(server.stop);
  await eventually(async () => {
    const socket = net.connect(port, "127.0.0.1");
    await once(socket, "connect").catch(() => {
      throw new Error(`${program} did not start. Is it installed?\n${server.output()}`);
    });
    socket.destroy();
  });
  return `http://127.0.0.1:${port}`;
}

/** nginx with its own defaults for validators and caching. */
export function nginx(folder) {
  const configure = (port, home) => `
    daemon off;
    master_process off;
    pid ${home}/pid;
    events {}
    http {
      access_log off;
      client_body_temp_path ${home};
      proxy_temp_path ${home};
      fastcgi_temp_path ${home};
      uwsgi_temp_path ${home};
      scgi_temp_path ${home};
      server {
        listen 127.0.0.1:${port};
        root ${folder};
      }
    }`;
  return start("nginx", configure, (file) => ["-e", "stderr", "-c", file]);
}

/** Squid with its stock rule for how long a file stays fresh. It reaches only this one origin. */
export function squid(origin) {
  const configure = (port) => `
    http_port 127.0.0.1:${port}
    acl loopback dst 127.0.0.1
    acl origin port ${new URL(origin).port}
    http_access allow loopback origin
    http_access deny all
    refresh_pattern . 0 20% 4320
    visible_hostname proxy.invalid
    dns_nameservers 127.0.0.1
    pinger_enable off
    netdb_filename none
    pid_filename none
    access_log none
    cache_log /dev/null
    shutdown_lifetime 0 seconds
  `;
  const name = `signalbox${randomBytes(4).toString("hex")}`;
  // A Squid that is killed leaves its shared memory behind.
  for (const segment of ["metadata", "queues", "readers"]) {
    defer(() => rmSync(`/dev/shm/${name}-cf__${segment}.shm`, { force: true }));
  }
  return start("squid", configure, (file) => ["-N", "-n", name, "-f", file]);
}
