stop: 2s
seed: 1
models:
  orders:
    plugin: schedule
    events:
      - { at: 0.5, port: level, value: 1.5 }
      - { at: 1500ms, port: level, value: -2 }
      - { at: 1, port: note, value: { text: 'a, b', list: [true] } }
