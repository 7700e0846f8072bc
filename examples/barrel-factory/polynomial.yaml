# The same factory, with the flow sent as a polynomial: a twentieth of the messages, and far more exact.
extends: ./scenario.yaml
models:
  tank: { step: 0.02, signals: [flow] }
