description: The Van der Pol oscillator, with a forcing input
experiment: { stopTime: 20, stepSize: 0.01 }
variables:
  mu: { causality: parameter, start: 1 }
  effort: { causality: parameter, type: integer, start: 0, description: Rounds of idle arithmetic in each evaluation }
  u: { causality: input, start: 0 }
  x0: { causality: output, state: true, start: 2 }
  x1: { causality: output, state: true, start: 0 }
