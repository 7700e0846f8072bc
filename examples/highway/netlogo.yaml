# The same ring, with the first section in NetLogo.
extends: scenario.yaml
models:
  lane:
    plugin: netlogo
    file: lane.nlogo
    tick: 1s
    parameters: { initial-cars: 120, dawdling: 0.25 }
    inputs:
      in: arrive
    outputs:
      out: { reporter: leaving, when: not empty? leaving }
      cars: count cars + length waiting
