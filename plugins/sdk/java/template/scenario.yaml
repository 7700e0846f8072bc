stop: 10
models:
  source:
    plugin: schedule
    events:
      - { at: 1, port: out, value: 42 }
      - { at: 2, port: out, value: hello }
  delay:
    plugin: process
    command: [sh, kit/run.sh, DelayLine]
    timeout: 5min # the first start compiles
    parameters: { delay: 0.5 }
links:
  - { from: source.out, to: delay.in }
