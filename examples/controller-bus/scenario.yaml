# Build the FMUs first: node examples/fmu-kit/build.mjs examples/controller-bus
stop: 0.025
models:
  left: { plugin: fmu, file: controller.fmu, step: 0.01, parameters: { id: 1, share: 10 } }
  right: { plugin: fmu, file: controller.fmu, step: 0.01, parameters: { id: 2, share: 0 } }
  bus: { plugin: fmu, file: bus.fmu, step: 0.01 }
links:
  - { from: left.txClock, to: bus.rxClock1 }
  - { from: left.txData, to: bus.rxData1 }
  - { from: right.txClock, to: bus.rxClock2 }
  - { from: right.txData, to: bus.rxData2 }
  - { from: bus.txClock, to: left.rxClock }
  - { from: bus.txData, to: left.rxData }
  - { from: bus.txClock, to: right.rxClock }
  - { from: bus.txData, to: right.rxData }
record: [left.share, right.share, bus.replaced]
