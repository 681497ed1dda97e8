# One install in ten gets the topic browser, and keeps it across restarts. Raise the 10 to widen it.
flags:
  ide.feature.topicBrowser:
    variations: [false, true]
    fallthrough: { variation: 0 }
    rules:
      - id: first-tenth
        variation: 1
        clauses:
          - { contextKind: device, attribute: rollout.bucket, op: lessThan, values: [10] }
