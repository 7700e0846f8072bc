stop: 2
models:
  source:
    plugin: schedule
    events: [{ at: 1, port: amount, value: 2 }]
  loop:
    plugin: ts
    module: ./loop.ts
    parameters: { sum.start: 9 }
links:
  - { from: source.amount, to: loop.plus }
record: [loop.tick, loop.reset]
