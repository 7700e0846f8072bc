stop: 25
models:
  baker:
    plugin: schedule
    events:
      - { at: 0, port: dough, value: { mass: 1, temperature: 20, cost: 1, co2: 0.5 } }
      - { at: 7, port: dough, value: { mass: 1, temperature: 15, cost: 1, co2: 0.5 } } # dropped: the oven is busy
      - { at: 9, port: dough, value: { mass: 1, temperature: 10, cost: 1, co2: 0.5 } } # taken as the first leaves
  grid:
    plugin: schedule
    events:
      - { at: 0, port: price, value: 0.1 }
      - { at: 0, port: emission, value: 0.04 }
      - { at: 13, port: price, value: 0.2 }
  oven:
    plugin: ts
    module: ./oven.ts
links:
  - { from: baker.dough, to: oven.dough }
  - { from: grid.price, to: oven.price }
  - { from: grid.emission, to: oven.emission }
record: [oven.bread, oven.core, oven.demand]
