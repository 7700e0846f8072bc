description: A house as one thermal mass, warmed by the sun and by a heat pump with a proportional thermostat
experiment: { stopTime: 86400, stepSize: 180 }
solverStep: 60
units:
  degC: { K: 1, offset: 273.15 }
  W: { kg: 1, m: 2, s: -3 }
  W/m2: { kg: 1, s: -3 }
variables:
  capacity: { causality: parameter, start: 1e7, description: In J/K }
  conductance: { causality: parameter, start: 250, description: 'To the outside, in W/K' }
  windows: { causality: parameter, start: 4, description: 'The area that collects the sun, in m2' }
  rating: { causality: parameter, start: 3000, unit: W }
  cop: { causality: parameter, start: 3, description: Heat for each unit of electricity }
  setPoint: { causality: parameter, start: 21, unit: degC, description: The pump runs fully at 2 K below this }
  outside: { causality: input, start: 0, unit: degC }
  sun: { causality: input, start: 0, unit: W/m2 }
  T: { causality: output, state: true, start: 19.5, unit: degC }
  power: { causality: output, unit: W }
dependencies:
  T: [T]
  power: [T]
  der(T): [T, outside, sun]
