import type { KeyObject } from "node:crypto";
import { realpathSync, statSync, watch } from "node:fs";
import { basename, dirname } from "node:path";
import type { Catalog } from "../../core/definitions";
import { sameJson } from "../../core/json";
import { coalesce } from "../../platform/queues";
import { count } from "../../core/text";
import { codeOf } from "../../platform/fault";
import { Refusal } from "../arguments";
import { accept, type ParseResult, readFlagFile } from "../flag-file/read";
import { type Review, warn } from "../flag-file/remarks";
import { reviewPublication } from "../flag-file/review/publication";
import { type Rules, withKillSwitch } from "../flag-file/rules";
import { startFlagServer } from "./flag-server";

/** A save can be several writes. This lets them end, so that half a file is not reported. */
const SETTLE_MS = 20;
/** VS Code empties a file before it writes it, and on a busy disk the two are seconds apart. */
const EMPTY_SETTLE_MS = 5000;

interface ServeOptions {
  reviews?: Review[];
  /** What `/rules.json` is signed with. */
  keys?: KeyObject[];
  /** It is called after each read of the file. With errors, the last good rules are still served. */
  onLoad?: (findings: Pick<ParseResult, "errors" | "warnings">) => void;
}

/** Serves a flag file, and pushes each good save. */
export async function serveFile(
  file: string,
  port: number,
  catalog: Catalog,
  options: ServeOptions = {},
) {
  const reviews = [...(options.reviews ?? []), warnOfRefusals];
  const first = await readFlagFile(file, catalog, reviews);
  let served = accept(first).rules;
  let lastRemarks = first.remarks;
  const announce = ({ flags, flagValues }: Rules) => {
    const amount = Object.keys({ ...flags, ...flagValues }).length;
    console.log(`Loaded ${count(amount, "flag")} from ${file}`);
  };
  const server = await startFlagServer(withKillSwitch(served), {
    port,
    keys: options.keys,
    onEvent: (event) => console.log(`Event ${JSON.stringify(event)}`),
  }).catch((error: unknown) => {
    throw codeOf(error) === "EADDRINUSE" ? portTaken(port) : error;
  });
  announce(served);

  const reload = coalesce(async () => {
    const { rules, remarks, errors, warnings } = await readFlagFile(file, catalog, reviews);
    options.onLoad?.({ errors, warnings });
    if (sameJson(remarks, lastRemarks) && sameJson(rules ?? served, served)) return;
    lastRemarks = remarks;
    for (const remark of remarks) console.error(remark);
    if (!rules) return console.error("The last good rules are still served.");
    served = rules;
    await server.publish(withKillSwitch(rules));
    announce(rules);
  });

  // The folder is watched, because many editors save by replacing the file.
  const real = realpathSync(file);
  let settling: NodeJS.Timeout | undefined;
  const watcher = watch(dirname(real), (_, name) => {
    if (name && name !== basename(real)) return;
    clearTimeout(settling);
    settling = setTimeout(() => void reload(), isEmpty(real) ? EMPTY_SETTLE_MS : SETTLE_MS);
  }).on("error", ({ message }) => console.error(`${file} is no longer watched: ${message}`));
  await reload();

  return {
    url: server.url,
    dispose(): void {
      clearTimeout(settling);
      watcher.close();
      server.dispose();
    },
  };
}

function isEmpty(path: string): boolean {
  try {
    return statSync(path).size === 0;
  } catch {
    // The read that follows reports the cause.
    return false;
  }
}

/** What `publish` refuses can still be rehearsed. */
function* warnOfRefusals(rules: Rules) {
  for (const { path, message, fatal } of reviewPublication(rules)) {
    if (fatal) yield warn(path, `${message} It cannot be published.`);
  }
}

export function portTaken(port: number): Refusal {
  return new Refusal(`Port ${port} is in use. Stop what is on it, or choose another with --port.`);
}
