#!/usr/bin/env node
import { existsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Command, Option } from "commander";
import { version } from "../../package.json";
import { catalog } from "../catalog";
import { fnv1a, hashEmail } from "../core/hash";
import { bareVersion, isComparableVersion } from "../core/versions";
import { describeSystem } from "../platform/node/operating-system";
import { baseUrlSchema, clientSideIdSchema } from "../protocol/configuration";
import { BAD_USAGE, integerUpTo, Refusal, runProgram, valid } from "./arguments";
import { askService } from "./ask-service";
import { demo, type DemoOptions } from "./demo/demo";
import { explain, formatExplanations } from "./explain";
import { formatListings, listFlags, readSources } from "./flag-uses";
import { createEvaluator } from "./serve/evaluator";
import { loadRules, serveFile } from "./serve/serve";

/** This runs as `dist/cli.js`. */
const root = join(__dirname, "..");
const port = valid("--port", integerUpTo(65535));
const print = (json: unknown) => console.log(JSON.stringify(json, undefined, 2));

const program = new Command("signalbox")
  .description("Keep control of a VS Code extension after it ships.")
  .version(version)
  .enablePositionalOptions()
  .exitOverride();

program
  .command("demo")
  .description("open VS Code with Signalbox, controlled by a flag file")
  .argument("[file]", "the flag file (default: a copy of the example)")
  .option("--browser", "serve VS Code to a browser, even if `code` is on PATH")
  .option("--port <port>", "where to serve it", port, 8766)
  .option("--cache <folder>", "where to keep VS Code and its data")
  .action(async (file: string | undefined, options: DemoOptions) => {
    await demo(root, file, options, catalog);
    // An install may be under way. Whatever is still running is ended on the way out.
    process.exit();
  });

program
  .command("serve")
  .description("serve a flag file on loopback, as LaunchDarkly would")
  .argument("[file]", "YAML or JSON (default: ./flags.yaml, else the example)")
  .option("--port <port>", "0 takes a free one", port, 8765)
  .action(async (given: string | undefined, options: { port: number }) => {
    const file =
      given ?? (existsSync("flags.yaml") ? "flags.yaml" : join(root, "examples", "flags.yaml"));
    const server = await serveFile(file, options.port, catalog);
    for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => server.dispose());
    console.log(`Serving on ${server.url} (use it as the base URL, with any client-side ID)`);
  });

interface ExplainOptions {
  file?: string;
  clientSideId?: string;
  baseUrl?: string;
  vscodeVersion?: string;
  bucket: number;
  json?: boolean;
}

program
  .command("explain")
  .description("show what each version would get, before you flip a switch")
  .argument("<versions...>", "extension versions, such as 0.9.0 1.0.0")
  .addOption(new Option("--file <file>", "from a flag file").conflicts(["clientSideId", "baseUrl"]))
  .option(
    "--client-side-id <id>",
    "from a live project",
    valid("--client-side-id", clientSideIdSchema),
  )
  .option("--base-url <url>", "through a Relay Proxy", valid("--base-url", baseUrlSchema))
  .option("--vscode-version <version>", "for rules on vscode.version", comparable)
  .option("--bucket <0-99>", "for rules on rollout.bucket", valid("--bucket", integerUpTo(99)), 0)
  .option("--json", "for scripts")
  .action(async (given: string[], options: ExplainOptions) => {
    const { file, clientSideId, baseUrl, vscodeVersion, bucket } = options;
    const versions = given.flatMap((list) => list.split(",").filter(Boolean)).map(comparable);
    const evaluate = file
      ? await createEvaluator(await loadRules(file, catalog))
      : clientSideId && askService(clientSideId, baseUrl);
    if (!evaluate) throw new Refusal("Give --file or --client-side-id.", BAD_USAGE);
    // One key for every run: LaunchDarkly bills for each new one.
    const device = { key: "signalbox-explain", bucket, vscodeVersion, os: await describeSystem() };
    const explanations = await Promise.all(
      versions.map((version) => explain(version, device, evaluate, catalog)),
    );
    if (options.json) print(explanations);
    else console.log(formatExplanations(explanations));
  });

function comparable(text: string): string {
  if (isComparableVersion(bareVersion(text))) return bareVersion(text);
  throw new Refusal(`${JSON.stringify(text)} is not a version like 1.2.0.`, BAD_USAGE);
}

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
  .description("in a checkout, list every flag and its uses; fail if one has none")
  .option("--json", "for scripts")
  .action((options: { json?: boolean }) => {
    const listings = listFlags(catalog, readSources("."));
    if (statSync("src/catalog.ts").mtimeMs > statSync(__filename).mtimeMs) {
      throw new Refusal('The catalog is newer than this command. Use "npm run flags".');
    }
    if (options.json) print(listings);
    else console.log(formatListings(listings));
    const unused = listings.filter(({ uses }) => uses.length === 0).map(({ key }) => key);
    if (unused.length > 0)
      throw new Refusal(`Nothing uses ${unused.join(", ")}. Use or remove each.`);
  });

runProgram(program);
