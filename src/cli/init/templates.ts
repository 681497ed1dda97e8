import type { Dialect } from "./entry-point";

export function importLine(dialect: Dialect, name: string, from: string): string {
  return dialect === "commonjs"
    ? `const { ${name} } = require("${from}");`
    : `import { ${name} } from "${from}";`;
}

/** `library` is `signalbox` or `signalbox/rules`. A bundle should hold only one of them. */
export function catalogSource(dialect: Dialect, library: string, prefix: string): string {
  return `${importLine(dialect, "defineCatalog", library)}

// Every catalog has the kill switch and the notices. Your own flags and features go here.
${dialect === "commonjs" ? "exports.catalog" : "export const catalog"} = defineCatalog({
  flags: {
    // "${prefix}.greeting": { default: "Hello", description: "What to say.", maintainer: "me" },
  },
  features: {
    // newView: { description: "Show the new view.", maintainer: "me", stage: "preview", live: true },
  },
});
`;
}

export function flagFileSource(schema: string): string {
  return `# yaml-language-server: $schema=${schema}
# After a change, run "npx signalbox publish" and upload what it writes.

# A disabled version shuts itself off. "npx signalbox disable" adds an entry for you.
disable:
  # - versions: 1.4.0
  #   message: Version 1.4.0 can lose your work.
  #   goBackTo: 1.3.9

# A deprecated version warns, and goes on working.
deprecate:
  # - versions: <1.2.0
  #   message: This version is no longer supported.

notices:
  # - message: Sync is down for maintenance.
  #   until: 2030-01-31T10:00:00Z

features:
  # newView: 10%
`;
}
