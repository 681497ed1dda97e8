# Versions below 2.0.0 warn at each start, with an Update button, and go on working.
flags:
  ide.global.notices:
    variations:
      - []
      - - type: deprecation
          id: end-of-version-1
          message: Version 1 is no longer supported.
          suggestion: Please update to version 2.
    fallthrough: { variation: 0 }
    rules:
      - id: version-1
        variation: 1
        clauses:
          - {
              contextKind: device,
              attribute: vscode.extension.version,
              op: semVerLessThan,
              values: ["2.0.0"],
            }
