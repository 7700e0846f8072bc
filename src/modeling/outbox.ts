import { RunError } from '../protocol/errors.js';
import type { Value } from '../protocol/values.js';

/** Emitted values wait here for the model's next internal event. */
export class Outbox {
  /** Port, value, port, value. One small array that is reused: with thousands of models, cache misses are the cost. */
  private entries: Value[] = [0, false];
  /** The entries before this index left with the last internal event. */
  private released = 0;
  private end = 0;

  get isWaiting(): boolean {
    return this.end > this.released;
  }

  add(port: number, value: Value): void {
    this.entries[this.end++] = port;
    this.entries[this.end++] = value;
  }

  /** Takes back what waits on a port. */
  withdraw(port: number): void {
    const waiting = this.entries.slice(this.released, this.end);
    this.end = this.released;
    for (let i = 0; i < waiting.length; i += 2) if (waiting[i] !== port) this.add(waiting[i] as number, waiting[i + 1]);
  }

  /** Makes what waits the output of this internal event. */
  release(): void {
    const { entries, released } = this;
    this.released = this.end -= released;
    for (let i = 0; i < this.end; i++) entries[i] = entries[i + released];
  }

  collect(emit: (port: number, value: Value) => void): void {
    for (let i = 0; i < this.released; i += 2) emit(this.entries[i] as number, this.entries[i + 1]);
  }

  valueOn(port: number, name: string): Value | undefined {
    const values: Value[] = [];
    this.collect((other, value) => other === port && values.push(value));
    if (values.length > 1) {
      throw new RunError(`output "${name}" carries ${values.length} values at once`, {
        hint: 'Read them with collectOutputs.',
      });
    }
    return values[0];
  }

  /** Returns a function that brings back what waits now. */
  checkpoint(): () => void {
    const waiting = this.entries.slice(this.released, this.end);
    return () => Object.assign(this, { entries: [...waiting], released: 0, end: waiting.length });
  }
}
