description: The outside temperature, lowest at midnight
experiment: { stopTime: 86400, stepSize: 60 }
solverStep: 60
units:
  K: { K: 1 }
variables:
  mean: { causality: parameter, start: 278.15, unit: K }
  amplitude: { causality: parameter, start: 5, unit: K }
  temperature: { causality: output, unit: K }
