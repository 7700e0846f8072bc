stop: 10
models:
  source:
    plugin: schedule
    events:
      - { at: 1, port: out, value: hello }
      - { at: 2, port: out, value: { answer: 42 } }
  line:
    plugin: ./launch.mjs
    parameters: { delay: 0.5 }
links:
  - { from: source.out, to: line.in }
