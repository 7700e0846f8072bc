models:
  drill: { plugin: ts, module: ./machine.ts }
  polish: { plugin: ts, module: ./machine.ts, parameters: { duration: 0.25 } }
links:
  - { from: drill.done, to: polish.job }
inputs: { job: drill.job }
outputs: { done: polish.done }
