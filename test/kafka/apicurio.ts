import { freePort, untilAnswering } from "../../src/cli/demo/code-server";
import { startTree } from "../../src/cli/demo/processes";
import { defer, scratchFolder } from "../support/cleanup";
import { apicurioJar } from "./maven";

/** A real Schema Registry on loopback. `uri` is that of its Confluent-compatible API. */
export async function startApicurio() {
  const jar = await apicurioJar();
  const port = await freePort();
  const address = ["-Dquarkus.http.host=127.0.0.1", `-Dquarkus.http.port=${port}`];
  const args = ["-Xmx512m", "-XX:TieredStopAtLevel=1", ...address, "-jar", jar];
  const server = startTree("java", args, { cwd: scratchFolder() });
  defer(server.stop);
  const origin = `http://127.0.0.1:${port}`;
  const uri = `${origin}/apis/ccompat/v6/`;
  await untilAnswering(`${uri}subjects`, server);
  return { origin, uri };
}
