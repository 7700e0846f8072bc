# A ball bounces down stairs. Each contact begins and ends with a state event, which the FMU's indicators announce.
#   node examples/fmu-kit/build.mjs examples/ball-on-stairs
#   simgate run examples/ball-on-stairs/scenario.yaml
stop: 10
models:
  ball:
    plugin: fmu
    file: ball.fmu
    interface: me
    solver: qss2
    quantum: 1.0e-6
    step: 0.01
