# Step 2: a controller for each building cuts heaters to shorten its power peaks.
extends: uncontrolled.yaml
models:
  controller{1..2}:
    plugin: ts
    module: controller.ts
links:
  - from: building{1..2}.temperature[{1..11}]
    to: controller{1..2}.temperature[{1..11}]
  - from: building{1..2}.power[{1..11}]
    to: controller{1..2}.power[{1..11}]
  - from: controller{1..2}.blackout[{1..11}]
    to: building{1..2}.blackout[{1..11}]
record:
  - controller{1..2}.blackout[{1..11}]
