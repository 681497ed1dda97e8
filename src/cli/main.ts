#!/usr/bin/env node
// Each command imports its own code when it runs, so that none waits for another's.
import { createRequire } from "node:module";
import { join } from "node:path";
import { Command, Option } from "commander";
import { version } from "../../package.json";
import { catalog } from "../catalog";
import { channels } from "../core/definitions";
import { fnv1a, hashEmail } from "../core/hash";
import { baseUrlSchema, clientSideIdSchema } from "../protocol/configuration";
import { integerUpTo, Refusal, runProgram, valid } from "./arguments";
import type { DemoOptions } from "./demo/demo";
import type { ExplainOptions } from "./explain/command";
import { formatListings } from "./flag-uses";
import type { InitOptions } from "./init/plan";
import * as values from "./option-values";
import type { PublishOptions } from "./publish/publish";
import type { RecallOptions } from "./recall/recall";
import type { ServeCommandOptions } from "./serve/command";
import type { VerifyOptions } from "./verify/verify";

/** The package's folder. This file runs as `dist/cli.js`. */
const root = join(__dirname, "..");
const port = valid("--port", integerUpTo(65535));
const CATALOG = ["--catalog <file>", "the extension's catalog (default: the project's)"] as const;
const NO_CATALOG = ["--no-catalog", "check only the flags of release control"] as const;
const KEY = [
  "--key <source>",
  "sign with a private key: a path, env:<variable> or - for stdin; repeatable",
  values.repeatable,
] as const;

const program = new Command("signalbox")
  .description("Keep control of a VS Code extension after it ships.")
  .version(version)
  .enablePositionalOptions()
  .exitOverride();

program
  .command("init")
  .description("set your extension up: a key, a flag file and what package.json needs")
  .option("--url <address>", "where you will upload the rules file")
  .option("--prefix <prefix>", "begins the settings (default: as yours begin)", values.prefix)
  .option("--catalog", "with --url, also add a catalog for flags and features of your own")
  .action(async (options: InitOptions) => {
    const { init } = await import("./init/init");
    await init(".", options);
  });

program
  .command("keygen")
  .description("write a private key, and print its public key")
  .option("--out <file>", "the key's file, which must not exist yet", "private.pem")
  .action(async ({ out }: { out: string }) => {
    const { keygen } = await import("./publish/keys");
    console.log(await keygen(out));
  });

/** A command that writes the rules file. */
function publishingCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option("--out <file>", "the rules file (default: the one in the signalbox block)")
    .option(...KEY)
    .option("--no-live", "do not compare with the file at rulesUrl")
    .option("--revive", "allow lifting a kill that the flag file does not mark as lifted")
    .option("--drop-key", "allow leaving out a key that signed the previous file")
    .option("--disable-everyone", "allow a file that disables every install")
    .option(...CATALOG)
    .option(...NO_CATALOG);
}

/** A command that changes one entry under `disable`, and then publishes. */
function recallCommand(name: string, description: string): Command {
  return publishingCommand(name, description)
    .argument("<versions>", 'an npm range, such as 1.4.0 or ">=1.4.0 <1.4.3"')
    .option("--when <name=value>", "only there, such as os=Windows; repeatable", values.when)
    .option("--file <file>", "the flag file (default: the block's, or flags.yaml)");
}

recallCommand("disable", "disable some versions in the flag file, and publish it")
  .option("--message <text>", "tells their users why")
  .option("--go-back-to <version>", "a good older version, until there is a fix")
  .option("--fixed-in <version>", "the version that has the fix")
  .action(async (versions: string, options: RecallOptions) => {
    const { disable } = await import("./recall/recall");
    await disable(".", versions, options);
  });

recallCommand("enable", "mark a kill as lifted in the flag file, and publish it").action(
  async (versions: string, options: RecallOptions) => {
    const { enable } = await import("./recall/recall");
    await enable(".", versions, options);
  },
);

publishingCommand("publish", "turn a flag file into a rules file for any static host")
  .argument("[file]", "YAML or JSON (default: the block's, or flags.yaml)")
  .option(
    "--sequence <n|next>",
    "in place of the time, to recover from a wrong clock",
    values.sequence,
  )
  .option("--strict", "fail on a warning")
  .action(async (file: string | undefined, options: PublishOptions) => {
    const { publish } = await import("./publish/publish");
    await publish(".", { ...options, file });
  });

program
  .command("verify")
  .description("fetch the rules file as an install does, and compare it with the flag file")
  .option("--vsix <file>", "take the address and the keys from this package")
  .option("--wait <seconds>", "keep asking until it agrees", valid("--wait", integerUpTo(86_400)))
  .action(async (options: VerifyOptions) => {
    const { verify } = await import("./verify/verify");
    await verify(".", options);
  });

program
  .command("demo")
  .description("open VS Code with Signalbox, controlled by a flag file")
  .argument("[file]", "the flag file (default: a copy of the example)")
  .option("--browser", "serve VS Code to a browser, even if `code` is on PATH")
  .option("--port <port>", "where to serve it", port, 8766)
  .option("--cache <folder>", "where to keep VS Code and its data")
  .action(async (file: string | undefined, options: DemoOptions) => {
    const { demo } = await import("./demo/demo");
    await demo(root, file, options, catalog);
    // An install may be under way. Whatever is still running is ended on the way out.
    process.exit();
  });

program
  .command("serve")
  .description("serve a flag file on loopback: as LaunchDarkly, OFREP and a rules file")
  .argument("[file]", "YAML or JSON (default: the project's, else the example)")
  .option("--port <port>", "0 takes a free one", port, 8765)
  .option(...KEY)
  .option(...CATALOG)
  .option(...NO_CATALOG)
  .action(async (file: string | undefined, options: ServeCommandOptions) => {
    const { runServe } = await import("./serve/command");
    await runServe(file, join(root, "examples", "flags.yaml"), options);
  });

const liveProjectOptions = ["clientSideId", "baseUrl"];

program
  .command("explain")
  .description("show what each version would get, before you flip a switch")
  .argument("<versions...>", "extension versions, such as 0.9.0 1.0.0")
  .addOption(
    new Option("--file <file>", "from a flag file (default: the project's)").conflicts(
      liveProjectOptions,
    ),
  )
  .option(
    "--client-side-id <id>",
    "from a live project",
    valid("--client-side-id", clientSideIdSchema),
  )
  .option("--base-url <url>", "through a Relay Proxy", valid("--base-url", baseUrlSchema))
  .option("--vscode-version <version>", "for rules on vscode.version", values.editorVersion)
  .option("--bucket <0-99>", "for rules on rollout.bucket", valid("--bucket", integerUpTo(99)), 0)
  .addOption(
    new Option("--at <time>", "for rules on now")
      .argParser(values.time)
      .conflicts(liveProjectOptions),
  )
  .option("--attribute <name=value>", "for rules on anything else; repeatable", values.attribute)
  .addOption(
    new Option("--channel <channel>", "the install's channel").choices(channels).default("release"),
  )
  .option(...CATALOG)
  .option(...NO_CATALOG)
  .option("--json", "for scripts")
  .action(async (given: string[], options: ExplainOptions) => {
    const versions = given.flatMap((list) => list.split(",").filter(Boolean)).map(values.version);
    const { runExplain } = await import("./explain/command");
    await runExplain(versions, options);
  });

program
  .command("sidecar")
  .description("run the sidecar alone; it prints its URL and token")
  .argument(
    "[arguments...]",
    "-Dvscode.version=, -Dvscode.extension.version=, --exit-on-stdin-close",
  )
  .allowUnknownOption()
  .action((args: string[]) => {
    const script = join(__dirname, "sidecar.js");
    process.argv = [process.execPath, script, ...args];
    createRequire(__filename)(script);
  });

program
  .command("hash")
  .description("hash an ID or an email address for a feature's allow list")
  .argument("<text>", "an email address is trimmed and lower-cased first")
  .action((text: string) => console.log(text.includes("@") ? hashEmail(text) : fnv1a(text)));

program
  .command("flags")
  .description("list the project's flags and their uses; fail if one has none")
  .option(...CATALOG)
  .option("--json", "for scripts")
  .action(async (options: { catalog?: string; json?: boolean }) => {
    const { projectFlags } = await import("./project/flags");
    const listings = await projectFlags(".", options.catalog);
    console.log(options.json ? JSON.stringify(listings, undefined, 2) : formatListings(listings));
    const unused = listings.filter(({ uses }) => uses.length === 0).map(({ key }) => key);
    if (unused.length > 0) {
      throw new Refusal(`Nothing uses ${unused.join(", ")}. Use or remove each.`);
    }
  });

runProgram(program);
