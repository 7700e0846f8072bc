# A ball bounces down stairs. Each contact begins and ends with a state event, which the FMU's indicators announce.
stop: 10
models:
  ball:
    plugin: fmu
    file: ball.fmu
    interface: me
    solver: qss2
    quantum: 1.0e-6
    step: 0.01
