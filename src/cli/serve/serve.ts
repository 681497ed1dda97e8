import type { KeyObject } from "node:crypto";
import { realpathSync, watch } from "node:fs";
import { basename, dirname } from "node:path";
import type { Catalog } from "../../core/definitions";
import { sameJson } from "../../core/json";
import { coalesce } from "../../platform/queues";
import { count } from "../../core/text";
import { codeOf } from "../../platform/fault";
import { Refusal } from "../arguments";
import { reviewPublication } from "../flag-file/review/publication";
import { loadRules, readFlagFile } from "../flag-file/read";
import { startFlagServer } from "./flag-server";
import { type Review, warn } from "../flag-file/remarks";
import type { Rules } from "../flag-file/rules";

/** A save can be several writes. This lets them end, so that half a file is not reported. */
const SETTLE_MS = 20;

interface Extras {
  reviews?: Review[];
  /** What `/rules.json` is signed with. */
  keys?: KeyObject[];
}

/** Serves a flag file, and pushes each good save. */
export async function serveFile(file: string, port: number, catalog: Catalog, extras: Extras = {}) {
  const reviews = [...(extras.reviews ?? []), foreseeRefusals];
  let served = await loadRules(file, catalog, reviews);
  let complaint: string[] = [];
  const announce = ({ flags, flagValues }: Rules) =>
    console.log(
      `Loaded ${count(Object.keys({ ...flags, ...flagValues }).length, "flag")} from ${file}`,
    );
  const server = await startFlagServer(served, {
    port,
    keys: extras.keys,
    onEvent: (event) => console.log(`Event ${JSON.stringify(event)}`),
  }).catch((error: unknown) => {
    throw codeOf(error) === "EADDRINUSE" ? portTaken(port) : error;
  });
  announce(served);

  const reload = coalesce(async () => {
    const { rules, remarks } = await readFlagFile(file, catalog, reviews);
    const before = complaint;
    complaint = rules ? [] : remarks;
    if (sameJson(complaint, before) && sameJson(rules ?? served, served)) return;
    for (const remark of remarks) console.error(remark);
    if (!rules) return console.error("The last good rules are still served.");
    await server.publish((served = rules));
    announce(rules);
  });

  // The folder is watched, because many editors save by replacing the file.
  const real = realpathSync(file);
  let settling: NodeJS.Timeout | undefined;
  const watcher = watch(dirname(real), (_, name) => {
    if (name && name !== basename(real)) return;
    clearTimeout(settling);
    settling = setTimeout(() => void reload(), SETTLE_MS);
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

function* foreseeRefusals(rules: Rules) {
  for (const { path, message, fatal } of reviewPublication(rules)) {
    if (fatal) yield warn(path, `${message} It cannot be published.`);
  }
}

export function portTaken(port: number): Refusal {
  return new Refusal(`Port ${port} is in use. Stop what is on it, or choose another with --port.`);
}
