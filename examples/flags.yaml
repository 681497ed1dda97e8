# Each save reaches every open window at once. This extension is version 0.2.0.
flags:
  # Versions below 0.1.0 are deprecated: they warn, and go on working.
  ide.global.notices:
    variations:
      - []
      - - type: deprecation
          message: This version of Signalbox is deprecated.
          suggestion: Please update.
    fallthrough: { variation: 0 }
    rules:
      - id: deprecate-old-versions
        variation: 1
        clauses:
          - contextKind: device
            attribute: vscode.extension.version
            op: semVerLessThan
            values: ["0.1.0"] # Make this "0.3.0" to see the warning.

  # Versions below 0.0.5 are disabled: they shut off, and come back if the rule is undone.
  ide.global.enable:
    variations: [true, false]
    fallthrough: { variation: 0 }
    rules:
      - id: disable-older-versions
        variation: 1
        clauses:
          - contextKind: device
            attribute: vscode.extension.version
            op: semVerLessThan
            values: ["0.0.5"] # Make this "0.3.0" to see it shut off.

# Flags that are the same for everyone need no rules.
flagValues:
  ide.ccloud.enable: true
  ide.features.blocked: [] # Try [statusBar].
