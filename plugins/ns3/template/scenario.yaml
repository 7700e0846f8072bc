stop: 2
models:
  meter:
    plugin: schedule
    events: [{ at: 1, port: reading, value: { from: house, to: utility, value: 230.1 } }]
  net:
    plugin: ns3
    executable: build/simgate-network
    parameters: { delay: 10ms }
links:
  - { from: meter.reading, to: net.send }
