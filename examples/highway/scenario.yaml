# A ring road in three sections, each modelled at another level of detail.
stop: 2h
seed: 1
models:
  lane: # every car, every second
    plugin: ts
    module: ./lane.ts
    parameters: { cars: 120, dawdling: 0.25 }
  motorway: # every car, but only as it enters and leaves
    plugin: ts
    module: ./motorway.ts
  flow: # densities, every 20 seconds
    plugin: ts
    module: ./flow.ts
    parameters: { period: &period 20 }
links:
  - { from: lane.out, to: motorway.in }
  - from: motorway.out
    to: flow.in
    operations: [{ module: ./aggregate.ts, parameters: { period: *period } }]
  - from: flow.out
    to: lane.in
    operations: [{ module: ./disaggregate.ts, parameters: { period: *period, firstId: 1000 } }]
