import type { Value } from '../../../src/protocol/values.js';

/**
 * The values that one internal event emits, in order. Its arrays are reused.
 *
 * Each round of an FMU's event in which clocks tick is an instant of its own. So all from the second such round on is
 * held back, and goes out round by round in the following microsteps.
 */
export class Outbox {
  private readonly ports: number[] = [];
  private readonly values: Value[] = [];
  private count = 0;
  private holdsRound = false;
  private readonly laterRounds: [port: number, value: Value][][] = [];

  /** `coupling: hold` sends all rounds at once. */
  constructor(private readonly separatesRounds: boolean) {}

  get hasLaterRounds(): boolean {
    return this.laterRounds.length > 0;
  }

  /** Starts an internal event. */
  clear(): void {
    this.count = 0;
    this.holdsRound = this.hasLaterRounds;
    if (this.holdsRound) this.release(1);
  }

  beginRound(): void {
    if (this.holdsRound) this.laterRounds.push([]);
    this.holdsRound = this.separatesRounds;
  }

  /** No internal event will follow this one. */
  releaseAll(): void {
    this.release(this.laterRounds.length);
  }

  queue(port: number, value: Value): void {
    if (this.hasLaterRounds) this.laterRounds.at(-1)!.push([port, value]);
    else this.add(port, value);
  }

  collect(emit: (output: number, value: Value) => void): void {
    for (let i = 0; i < this.count; i++) emit(this.ports[i], this.values[i]);
  }

  private release(rounds: number): void {
    for (const [port, value] of this.laterRounds.splice(0, rounds).flat(1)) this.add(port, value);
  }

  private add(port: number, value: Value): void {
    this.ports[this.count] = port;
    this.values[this.count++] = value;
  }
}
