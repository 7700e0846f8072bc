stop: 5h
models:
  traffic:
    plugin: ts
    module: ./traffic.ts
  station:
    plugin: process
    command: [python3, wrapper.py]
    timeUnit: 1min
    parameters: { chargers: 2 }
links:
  - { from: traffic.car, to: station.arrival }
record: [station.load, station.charged, station.lost]
