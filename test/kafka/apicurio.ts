import assert from "node:assert/strict";
import { startTree } from "../../src/cli/demo/processes";
import { defer, scratchFolder } from "../support/cleanup";
import { reservePort } from "../support/ports";
import { eventually } from "../support/wait";
import { apicurioJar } from "./maven";

/** A real Schema Registry on loopback. `uri` is that of its Confluent-compatible API. */
export async function startApicurio() {
  const jar = await apicurioJar();
  const port = await reservePort();
  const address = ["-Dquarkus.http.host=127.0.0.1", `-Dquarkus.http.port=${port}`];
  const args = ["-Xmx512m", "-XX:TieredStopAtLevel=1", ...address, "-jar", jar];
  const server = startTree("java", args, { cwd: scratchFolder() });
  defer(server.stop);
  const origin = `http://127.0.0.1:${port}`;
  const uri = `${origin}/apis/ccompat/v6/`;
  // It may be starting beside two brokers.
  await eventually(async () => assert.ok((await fetch(`${uri}subjects`)).ok), 300_000, 200).catch(
    (cause) => Promise.reject(new Error(server.output(), { cause })),
  );
  return { origin, uri };
}
