# Step 1: two buildings, each heater left to its own thermostat.
stop: 1d
# The published case samples the outside temperature each minute, and holds it.
coupling: hold
models:
  outside:
    plugin: fmu
    file: fmus/outside.fmu
    interface: cs
    step: 60
  building{1..2}:
    plugin: fmu
    file: fmus/building.fmu
    interface: me
    solver: qss2
    quantum: 1e-4
links:
  - { from: outside.temperature, to: 'building{1..2}.Tout' }
record:
  - outside.temperature
  - building{1..2}.temperature[{1..11}]
  - building{1..2}.power[{1..11}]
