import { RunError } from '../protocol/errors.js';
import type { Value } from '../protocol/values.js';

/** Emitted values wait here for the model's next internal event. The arrays are reused, since this is a hot path. */
export class Outbox {
  private ports: number[] = [];
  private values: Value[] = [];
  /** The entries before this index left with the last internal event. */
  private released = 0;
  private end = 0;

  get isWaiting(): boolean {
    return this.end > this.released;
  }

  add(port: number, value: Value): void {
    this.ports[this.end] = port;
    this.values[this.end++] = value;
  }

  /** Makes what waits the output of this internal event. */
  release(): void {
    const { ports, values, released } = this;
    this.released = this.end -= released;
    for (let i = 0; i < this.end; i++) {
      ports[i] = ports[i + released];
      values[i] = values[i + released];
    }
  }

  collect(emit: (port: number, value: Value) => void): void {
    for (let i = 0; i < this.released; i++) emit(this.ports[i], this.values[i]);
  }

  valueOn(port: number, name: string): Value | undefined {
    const values = this.values.filter((_, i) => i < this.released && this.ports[i] === port);
    if (values.length > 1) {
      throw new RunError(`output "${name}" carries ${values.length} values at once`, {
        hint: 'Read them with collectOutputs.',
      });
    }
    return values[0];
  }

  /** Returns a function that brings back what waits now. */
  checkpoint(): () => void {
    const [ports, values] = [this.ports.slice(this.released, this.end), this.values.slice(this.released, this.end)];
    return () => Object.assign(this, { ports: [...ports], values: [...values], released: 0, end: ports.length });
  }
}
