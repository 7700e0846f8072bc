variables:
  mass: { causality: parameter, start: 1000, unit: kg }
  drag: { causality: parameter, start: 50, unit: kg/s }
  force: { causality: input, start: 0, unit: N }
  speed: { causality: output, state: true, start: 0, unit: m/s }
dependencies:
  speed: [speed]
experiment: { stepSize: 0.01 }
