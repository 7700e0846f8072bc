description: A barrel that collects what flows in
experiment: { stopTime: 25, stepSize: 0.01 }
units:
  L: { m: 3, factor: 0.001 }
  L/s: { m: 3, s: -1, factor: 0.001 }
variables:
  flow: { causality: input, start: 0, unit: L/s }
  x: { causality: output, state: true, start: 0, unit: L, description: Water in the barrel }
dependencies:
  x: [x]
  der(x): [flow]
