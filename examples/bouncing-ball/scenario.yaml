stop: 3
models:
  ball:
    plugin: ts
    module: ./ball.ts
