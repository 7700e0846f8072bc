stop: 3min
seed: 1
models:
  orders: { plugin: ts, module: ./generator.ts }
  rough: { plugin: group, file: ./line.yaml }
  fine: { plugin: group, file: ./line.yaml, parameters: { polish.duration: 0.75 } }
  meter: { plugin: ts, module: ./meter.ts }
links:
  - { from: orders.job, to: rough.job }
  - { from: rough.done, to: fine.job }
  - { from: fine.done, to: meter.job }
record: [meter.rate, meter.latest]
