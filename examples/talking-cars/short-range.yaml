# The call no longer reaches back to the fork.
extends: scenario.yaml
models:
  radio:
    radios: [{ kind: wifi, standard: p, range: 100 }]
