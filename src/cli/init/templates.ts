export type Dialect = "typescript" | "module" | "commonjs";

function importing(dialect: Dialect, name: string, from: string): string {
  return dialect === "commonjs"
    ? `const { ${name} } = require("${from}");`
    : `import { ${name} } from "${from}";`;
}

export function catalogSource(dialect: Dialect, prefix: string): string {
  return `${importing(dialect, "defineCatalog", "signalbox")}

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

export function flagFileSource(schema: string, name: string): string {
  return `# yaml-language-server: $schema=${schema}
# No version is below 0.0.0, so these rules do nothing until you raise a number and publish.
flags:
  # A deprecated version warns at each start, and goes on working.
  ide.global.notices:
    variations:
      - []
      - - type: deprecation
          message: ${JSON.stringify(`This version of ${name} is no longer supported.`)}
          suggestion: Please update.
    fallthrough: { variation: 0 }
    rules:
      - id: deprecate
        variation: 1
        clauses:
          - contextKind: device
            attribute: vscode.extension.version
            op: semVerLessThan
            values: ["0.0.0"] # Versions below this are deprecated.

  # A disabled version shuts itself off, and comes back when the number is lowered again.
  ide.global.enable:
    variations: [true, false]
    offVariation: 0
    fallthrough: { variation: 0 }
    rules:
      - id: disable
        variation: 1
        clauses:
          - contextKind: device
            attribute: vscode.extension.version
            op: semVerLessThan
            values: ["0.0.0"] # Versions below this are disabled.
`;
}

export function nextSteps(
  dialect: Dialect,
  prefix: string,
  entry: string,
  catalog: string,
): string {
  return `
Add to ${entry}:

  ${importing(dialect, "releaseControl", "signalbox")}
  ${importing(dialect, "catalog", catalog)}

and in activate(context):

  const rulesUrl = "https://example.com/rules.json"; // where you will put the file
  const publicKey = "<the line that keygen prints>";
  const control = releaseControl(context, { catalog, prefix: "${prefix}", rulesUrl, publicKey });

The kill switch stops what you register with control.command(id, run), and what you start in
control.whileEnabled((scope) => { scope.add(disposable); }).

Then:

  npx signalbox keygen --out private.pem
  npx signalbox publish flags.yaml --out site/rules.json --key private.pem`;
}
