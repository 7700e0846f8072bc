# A tank fills barrels through a valve. Two FMUs and two controllers, after Camus et al. (2016).
stop: 25
models:
  operator:
    plugin: ts
    module: ./operator.ts
    parameters: { switchTimes: [0.5, 3.2, 5.2] }
  supervisor:
    plugin: ts
    module: ./supervisor.ts
    parameters: { abortAt: 1.9, resizeAt: 6.5, size: 0.5 }
  tank:
    plugin: fmu
    file: tank.fmu
    step: 0.001
  barrel:
    plugin: fmu
    file: barrel.fmu
    step: 0.01
    discrete: ./conveyor.ts
links:
  - { from: operator.valve, to: tank.valve }
  - { from: tank.flow, to: barrel.flow }
  - { from: supervisor.abort, to: barrel.abort }
  - { from: supervisor.size, to: barrel.size }
record: [barrel.departure]
