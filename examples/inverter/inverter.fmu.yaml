description: A full bridge that switches a DC supply across a resistor and a coil
experiment: { stopTime: 1, stepSize: 0.001 }
modelExchange: { completedIntegratorStepNotNeeded: true }
units:
  A: { A: 1 }
variables:
  voltage: { causality: parameter, start: 30 }
  resistance: { causality: parameter, start: 0.6 }
  inductance: { causality: parameter, start: 0.1 }
  sw: { causality: input, type: integer, start: 1, description: 'The polarity of the bridge: 1 or -1' }
  i: { causality: output, state: true, start: 0, unit: A }
dependencies:
  i: [i]
  der(i): [i, sw]
