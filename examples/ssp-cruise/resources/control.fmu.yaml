variables:
  target: { causality: parameter, start: 50, unit: km/h }
  gain: { causality: parameter, start: 0.01 }
  speed: { causality: input, start: 0, unit: km/h }
  throttle: { causality: output }
experiment: { stepSize: 0.01 }
