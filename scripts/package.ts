import { resolve } from "node:path";
import { Option, program } from "commander";
import { name, version } from "../package.json";
import { runProgram, valid } from "../src/cli/arguments";
import { channels } from "../src/core/definitions";
import { baseUrlSchema, clientSideIdSchema } from "../src/protocol/configuration";
import { writeVsix } from "./vsix";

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
  .option("--out <file>", "the default is in the project's root")
  .action(async ({ out, ...stamp }) => {
    const suffix = stamp.channel === "release" ? "" : `-${stamp.channel}`;
    await writeVsix(resolve(out ?? `${name}-${version}${suffix}.vsix`), stamp);
    if (!stamp.clientSideId) console.log("It has no --client-side-id, so no flag can reach it.");
  });

runProgram(program);
