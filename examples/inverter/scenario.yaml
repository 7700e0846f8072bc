# A modulator switches an inverter 3,200 times a second. Each switching is an input event between two output points.
stop: 1
models:
  modulator:
    plugin: ts
    module: ./modulator.ts
  inverter:
    plugin: fmu
    file: inverter.fmu
    interface: me
    solver: qss2
    quantum: 1.0e-5
    step: 0.001
links:
  - { from: modulator.sw, to: inverter.sw }
