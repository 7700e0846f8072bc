description: Ten offices along a corridor (room 11), each with a heater, a thermostat and a thermometer
experiment: { stopTime: 86400, stepSize: 60 }
modelExchange: { completedIntegratorStepNotNeeded: true }
solverStep: 10
units:
  K: { K: 1 }
  W: { kg: 1, m: 2, s: -3 }
  V: { kg: 1, m: 2, s: -3, A: -1 }
  Ohm: { kg: 1, m: 2, s: -3, A: -2 }
  s: { s: 1 }
variables:
  setpoint: { causality: parameter, start: 293.15, unit: K }
  band: { causality: parameter, start: 5, unit: K, description: From switching on to switching off }
  voltage: { causality: parameter, start: 230, unit: V }
  resistance: { causality: parameter, start: 72, unit: Ohm }
  period: { causality: parameter, start: 60, unit: s, description: Between two readings of the thermometers }
  Tout: { causality: input, start: 273.15, unit: K, description: Outside temperature }
  blackout: { causality: input, type: boolean, size: 11, start: false, description: Cuts the heater's power }
  temperature: { causality: output, variability: discrete, size: 11, unit: K, description: The last reading }
  power: { causality: output, variability: discrete, size: 11, unit: W }
  T: { state: true, size: 11, start: 293.15, unit: K }
  wantsHeat: { type: boolean, size: 11, description: The state of the thermostat }
indicators: 11
dependencies:
  der(T[1]): [Tout, 'T[1]', 'T[2]', 'T[11]']
  der(T[2]): [Tout, 'T[1]', 'T[2]', 'T[3]', 'T[11]']
  der(T[3]): [Tout, 'T[2]', 'T[3]', 'T[4]', 'T[11]']
  der(T[4]): [Tout, 'T[3]', 'T[4]', 'T[5]', 'T[11]']
  der(T[5]): [Tout, 'T[4]', 'T[5]', 'T[6]', 'T[11]']
  der(T[6]): [Tout, 'T[5]', 'T[6]', 'T[7]', 'T[11]']
  der(T[7]): [Tout, 'T[6]', 'T[7]', 'T[8]', 'T[11]']
  der(T[8]): [Tout, 'T[7]', 'T[8]', 'T[9]', 'T[11]']
  der(T[9]): [Tout, 'T[8]', 'T[9]', 'T[10]', 'T[11]']
  der(T[10]): [Tout, 'T[9]', 'T[10]', 'T[11]']
  der(T[11]): [Tout, T]
