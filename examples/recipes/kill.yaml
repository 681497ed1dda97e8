# Version 1.4.0 alone shuts itself off, and says why.
flags:
  ide.global.enable:
    variations: [true, false]
    fallthrough: { variation: 0 }
    rules: &bad-release
      - id: bad-release
        variation: 1
        clauses:
          - {
              contextKind: device,
              attribute: vscode.extension.version,
              op: semVerEqual,
              values: ["1.4.0"],
            }

  ide.global.notices:
    variations:
      - []
      - - message: Version 1.4.0 can lose your work.
          suggestion: Update to 1.4.1.
    fallthrough: { variation: 0 }
    rules: *bad-release
