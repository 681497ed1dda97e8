import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { ConnectionSpec } from "../../../protocol/connection-spec";
import { type Problem, problemAt } from "../../../protocol/problems";

/** A file of this build. `__dirname` would depend on which chunk the bundler puts this code in. */
export function besideSidecar(name: string): string {
  return join(dirname(process.argv[1] ?? ""), name);
}

/** Why this build or this system cannot log in as the spec asks, if that is so. */
export function kerberosProblem(spec: ConnectionSpec, platform: string): Problem | undefined {
  const credentials = spec.kafka_cluster?.credentials;
  if (!credentials || !("service_name" in credentials)) return undefined;
  if (credentials.keytab_path && platform === "win32") {
    const cause = "cannot be used on Windows. Leave it out, to log in with your own ticket";
    return problemAt("kafka_cluster.credentials.keytab_path", cause);
  }
  if (existsSync(besideSidecar("kerberos"))) return undefined;
  return problemAt(
    "kafka_cluster.credentials",
    `are for Kerberos, which this build does not have. Install the VSIX for ${platform}-${process.arch}, which "npm run package -- --kerberos" makes, or run "npm run kerberos" in a checkout`,
  );
}
