stop: 10
models:
  source:
    plugin: schedule
    events:
      - { at: 1, port: out, value: 42 }
      - { at: 2, port: out, value: hello }
  delay:
    plugin: ts
    module: ./model.ts
    parameters: { delay: 0.5 }
links:
  - { from: source.out, to: delay.in }
