description: A ball of 1 kg that bounces down stairs, with a spring and a damper for each contact
experiment: { stopTime: 10, stepSize: 0.01 }
modelExchange: { completedIntegratorStepNotNeeded: true }
solverStep: 0.0001
variables:
  drag: { causality: parameter, start: 0.1 }
  stiffness: { causality: parameter, start: 100000 }
  damping: { causality: parameter, start: 30 }
  x: { causality: output, state: true, start: 0.575 }
  y: { causality: output, state: true, start: 10.5 }
  vx: { state: true, start: 0.5 }
  vy: { state: true, start: 0 }
  stair: { variability: discrete, description: Height of the step below the ball }
  contact: { causality: output, type: boolean }
indicators: 3
dependencies:
  x: [x]
  y: [y]
  der(x): [vx]
  der(y): [vy]
  der(vx): [vx]
  der(vy): [y, vy]
