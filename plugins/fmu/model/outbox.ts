import type { Value } from '../../../src/protocol/values.js';

/** The values that one internal event emits, in order. Its arrays are reused. */
export class Outbox {
  private readonly ports: number[] = [];
  private readonly values: Value[] = [];
  private count = 0;

  clear(): void {
    this.count = 0;
  }

  queue(port: number, value: Value): void {
    this.ports[this.count] = port;
    this.values[this.count++] = value;
  }

  collect(emit: (output: number, value: Value) => void): void {
    for (let i = 0; i < this.count; i++) emit(this.ports[i], this.values[i]);
  }
}
