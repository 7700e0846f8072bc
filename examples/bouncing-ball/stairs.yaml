stop: 10
models:
  ball:
    plugin: ts
    module: ./stairs.ts
