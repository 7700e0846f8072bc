stop: 6h
models:
  heater:
    plugin: schedule
    events:
      - { at: 0, port: power, value: 2000 }
  room:
    plugin: python
    module: room.py
    parameters: { outside: 0 }
links:
  - { from: heater.power, to: room.heat }
record: [room.T]
