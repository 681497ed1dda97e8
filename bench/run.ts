// npm run bench [-- <name>…]
import { cpus, totalmem, type } from "node:os";
import { formatTable } from "../src/cli/table";
import { closeScope, inScope } from "../test/support/cleanup";
import { adopter } from "./adopter";
import { activation, propagation, size } from "./editor";
import { idle } from "./idle";
import { reads } from "./reads";
import { rules } from "./rules";
import { scale, sidecar, soak } from "./sidecar";

const benchmarks = {
  adopter,
  activation,
  propagation,
  reads,
  rules,
  sidecar,
  scale,
  soak,
  size,
  idle,
};

async function main(names) {
  const unknown = names.find((name) => !(name in benchmarks));
  if (unknown)
    throw new Error(`No benchmark is called ${unknown}: ${Object.keys(benchmarks).join(", ")}.`);
  const rows = [];
  for (const name of names.length > 0 ? names : Object.keys(benchmarks)) {
    console.error(`Measuring ${name}…`);
    rows.push(...(await inScope(benchmarks[name])));
  }
  const memory = Math.round(totalmem() / 2 ** 30);
  console.log(
    `\n${cpus().length} × ${cpus()[0].model}, ${memory} GiB, ${type()}, Node ${process.versions.node}\n`,
  );
  console.log(
    formatTable(
      ["WHAT", "MEDIAN", "AGAINST", "RESULT", "REACH", "MET"],
      rows.map(({ what, ours, against = "", result = "", reach = "", met }) => [
        what,
        ours,
        against,
        result,
        reach,
        reach && (met ? "yes" : "NO"),
      ]),
    ),
  );
}

void main(process.argv.slice(2)).finally(closeScope);
