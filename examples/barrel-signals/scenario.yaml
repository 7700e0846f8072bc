# The barrel factory as two continuous models. The link between them carries the flow as polynomials.
stop: 25
models:
  orders:
    plugin: schedule
    events:
      - { at: 0.5, port: valve, value: true }
      - { at: 1.9, port: abort, value: true }
      - { at: 3.2, port: valve, value: false }
      - { at: 5.2, port: valve, value: true }
      - { at: 6.5, port: target, value: 0.5 }
  tank: { plugin: ts, module: ./tank.ts }
  barrel: { plugin: ts, module: ./barrel.ts }
links:
  - { from: orders.valve, to: tank.valve }
  - { from: orders.abort, to: barrel.abort }
  - { from: orders.target, to: barrel.target }
  - { from: tank.flow, to: barrel.flow }
record: [tank.flow, tank.empty, barrel.filled]
