import { mkdir } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { Option, program } from "commander";
import { name, version } from "../package.json";
import { runProgram, valid } from "../src/cli/arguments";
import { channels } from "../src/core/definitions";
import { isPublicKey } from "../src/core/public-key";
import { checkRulesUrl } from "../src/core/service";
import { baseUrlSchema, checkedBy, clientSideIdSchema } from "../src/protocol/configuration";
import { thisPlatform, writeVsix } from "./vsix";

const checkPublicKey = (key) =>
  isPublicKey(key) ? undefined : 'must be what "signalbox keygen" prints';

function describeSource({ rulesUrl, publicKey, ofrepUrl, clientSideId, baseUrl }) {
  if (rulesUrl) return `Rules file: ${rulesUrl}, ${publicKey ? "signed" : "unsigned"}`;
  if (ofrepUrl) return `OFREP server: ${ofrepUrl}`;
  const id = clientSideId ?? "none, so no flag can reach it";
  return `Client-side ID: ${id}\nFlag service: ${baseUrl ?? "LaunchDarkly"}`;
}

program
  .exitOverride()
  .name("npm run package --")
  .description("Write a VSIX, with these values stamped in.")
  .addOption(new Option("--channel <channel>").choices(channels).default("release"))
  .option(
    "--client-side-id <id>",
    "of the IDE project",
    valid("--client-side-id", clientSideIdSchema),
  )
  .option(
    "--ccloud-client-side-id <id>",
    "of the Confluent Cloud project",
    valid("--ccloud-client-side-id", clientSideIdSchema),
  )
  .option(
    "--base-url <url>",
    "a Relay Proxy; the default is LaunchDarkly",
    valid("--base-url", baseUrlSchema),
  )
  .addOption(
    new Option("--rules-url <url>", "a rules file, in place of LaunchDarkly")
      .argParser(valid("--rules-url", checkedBy(checkRulesUrl)))
      .conflicts(["clientSideId", "ofrepUrl"]),
  )
  .option(
    "--public-key <key>",
    "that signs the rules file; may be repeated",
    (key, earlier = []) => [...earlier, valid("--public-key", checkedBy(checkPublicKey))(key)],
  )
  .addOption(
    new Option("--ofrep-url <url>", "an OFREP server, in place of LaunchDarkly")
      .argParser(valid("--ofrep-url", baseUrlSchema))
      .conflicts("clientSideId"),
  )
  .option("--kerberos", "compile Kerberos in; the VSIX is then for this platform only")
  .option("--out <file>", "the default is in the project's root")
  .action(async ({ out, kerberos, ...stamp }) => {
    const suffix = stamp.channel === "release" ? "" : `-${stamp.channel}`;
    const platform = kerberos ? `-${thisPlatform}` : "";
    const path = resolve(out ?? `${name}-${version}${suffix}${platform}.vsix`);
    await mkdir(dirname(path), { recursive: true });
    await writeVsix(path, stamp, { kerberos });
    console.log(`Channel: ${stamp.channel}`);
    console.log(describeSource(stamp));
  });

runProgram(program);
