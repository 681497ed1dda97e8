// npm run bench [-- <group>…]
import { cpus, totalmem, type } from "node:os";
import { format } from "prettier";
import { closeScope, inScope } from "../test/support/cleanup";
import { guard } from "./guard";
import { idle } from "./idle";
import { kill } from "./kill";
import { publish } from "./publish";
import { reads } from "./reads";
import { records } from "./records";
import { sidecar } from "./sidecar";
import { size, start } from "./start";

const groups = {
  size,
  start,
  guard,
  sidecar,
  reads,
  kill,
  idle,
  publish,
  records,
};

function cellsOf({ what, ours, against = "", result = "", goal = "", met }) {
  const verdict = met ? "yes" : "**no**";
  return [what, ours, against, result, goal, goal && verdict];
}

/** The table as docs/performance.md has it. */
function markdownTable(rows) {
  const headings = ["What", "Signalbox", "Against", "Result", "Goal", "Met"];
  const lines = [headings, headings.map(() => "-"), ...rows.map(cellsOf)];
  const text = lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
  return format(text, { parser: "markdown" });
}

function describeMachine() {
  const processors = `${cpus().length} × ${cpus()[0].model}`;
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `${processors}, ${memory}, ${type()}, Node ${process.versions.node}`;
}

async function main(names) {
  const known = Object.keys(groups);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new Error(`No group is called ${unknown}. There are: ${known.join(", ")}.`);
  const rows = [];
  for (const name of names.length > 0 ? names : known) {
    console.error(`Measuring ${name}…`);
    try {
      rows.push(...(await inScope(groups[name])));
    } catch (error) {
      // The other groups' figures are still worth having.
      console.error(error);
      process.exitCode = 1;
    }
  }
  console.log(`\n${describeMachine()}\n\n${await markdownTable(rows)}`);
}

void main(process.argv.slice(2)).finally(closeScope);
