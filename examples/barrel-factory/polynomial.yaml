# The same factory as two separate models, with the flow sent between them as a polynomial.
extends: ./scenario.yaml
coupling: hold
models:
  tank: { step: 0.0125, signals: [flow] }
