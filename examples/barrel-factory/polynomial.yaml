# The same factory, with the flow sent as a polynomial: a twelfth of the messages, and far more exact.
extends: ./scenario.yaml
models:
  tank: { step: 0.0125, signals: [flow] }
