description: A tank that drains through a valve, faster the fuller it is
experiment: { stopTime: 25, stepSize: 0.01 }
units:
  L: { m: 3, factor: 0.001 }
  L/s: { m: 3, s: -1, factor: 0.001 }
  1/s: { s: -1 }
variables:
  gain: { causality: parameter, start: 0.3, unit: 1/s }
  baseFlow: { causality: parameter, start: 0.025, unit: L/s }
  valve: { causality: input, type: boolean, start: false }
  q: { causality: output, state: true, start: 7, unit: L, description: Water in the tank }
  flow: { causality: output, unit: L/s }
  empty: { type: boolean }
indicators: 1
dependencies:
  q: [q]
  flow: [q, valve]
  der(q): [q, valve]
