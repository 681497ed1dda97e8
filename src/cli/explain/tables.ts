import { noticeText } from "../../core/notices";
import { formatTable } from "../table";
import type { Explanation } from "./explain";

/** The state of each version, then its features, then the entries that are for it. */
export function formatExplanations(explanations: Explanation[]): string {
  const tables = [
    {
      heading: ["VERSION", "GETS", "BECAUSE OF", "NOTICES"],
      rows: explanations.map(stateRow),
    },
    {
      heading: ["VERSION", "FEATURE", "IS", "DECIDED BY"],
      rows: explanations.flatMap(featureRows),
    },
    {
      heading: ["VERSION", "LINE", "ENTRY", "DOES", "WHERE", "HERE AND NOW"],
      rows: explanations.flatMap(entryRows),
    },
  ];
  return tables
    .filter(({ rows }) => rows.length > 0)
    .map(({ heading, rows }) => formatTable(heading, rows))
    .join("\n\n");
}

function stateRow({ version, outcome, rules, notices, problems }: Explanation) {
  const remarks = [...notices.map(noticeText), ...problems.map((problem) => `Ignored: ${problem}`)];
  return [version, outcome, outcome === "deprecated" ? rules.notices : rules.enable, remarks];
}

function featureRows({ version, features, entries }: Explanation): string[][] {
  return Object.entries(features).map(([key, { enabled, source }]) => {
    const line = entries.find(({ feature, applies }) => feature === key && applies);
    // Whether the made-up device is in the share says nothing about real ones.
    if (line?.share && source !== "blocked") {
      return [version, key, `on for ${line.share}`, "remote, and for the rest its stage"];
    }
    return [version, key, enabled ? "on" : "off", source];
  });
}

function entryRows({ version, entries }: Explanation): string[][] {
  return entries.map(({ line, entry, does, where, applies }) => [
    version,
    String(line),
    entry,
    does,
    where || "everywhere",
    applies ? "applies" : "does not apply",
  ]);
}
