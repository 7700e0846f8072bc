models:
  heating: { plugin: fmu, file: heating.fmu, step: 3min }
  panels: { plugin: ts, module: ./panels.ts, waitForInputs: true }
  meter: { plugin: ts, module: ./meter.ts }
inputs:
  outside: heating.outside
  sun: [heating.sun, panels.sun]
  share: panels.share
  voltage: meter.voltage
outputs:
  demand: heating.power
  solar: panels.power
  reading: meter.reading
