# Half of all activations get each greeting. The weights add up to 100000.
flags:
  hello.greeting:
    variations: [Hello, Welcome]
    fallthrough:
      rollout:
        kind: experiment
        contextKind: device
        variations:
          - { variation: 0, weight: 50000 }
          - { variation: 1, weight: 50000 }
