import type { Instance, Variable } from '../../../src/fmi/index.js';
import type { Value } from '../../../src/protocol/values.js';
import { isClose } from './variables.js';

interface Queue {
  /** Those that came together. Each goes with one tick, and the last with the last. */
  values: Value[];
  /** They came after their clock had ticked at this time. */
  missedAt?: number;
}

/** What has come for triggered clocks and for clocked inputs, until the FMU may be given it. */
export class ClockedInputs {
  private readonly ticks = new Map<Variable, number>();
  private readonly queues = new Map<Variable, Queue>();
  private readonly given = new Map<Variable, Value>();

  constructor(
    private readonly instance: Instance,
    private readonly warn: (message: string) => void,
  ) {}

  get hasTicks(): boolean {
    return this.ticks.size > 0;
  }

  offer(variable: Variable, values: readonly Value[], missedAt?: number): void {
    if (!variable.clock) return void this.queues.set(variable, { values: [...values], missedAt });
    const count = values.filter((value) => value !== false && value !== 0).length;
    if (count > 0) this.ticks.set(variable, count);
  }

  /** After a reset. Inputs keep their values. */
  offerAgain(): void {
    for (const [variable, value] of this.given) if (!this.queues.has(variable)) this.offer(variable, [value]);
  }

  /** The triggered clocks that tick in this round. */
  takeTicks(): Variable[] {
    const clocks = [...this.ticks];
    for (const [clock, count] of clocks) {
      if (count > 1) this.ticks.set(clock, count - 1);
      else this.ticks.delete(clock);
    }
    return clocks.map(([clock]) => clock);
  }

  /** Sets the inputs of these active clocks, and returns whether there were any. */
  write(active: readonly Variable[], time: number): boolean {
    let hasWritten = false;
    for (const [variable, queue] of this.queues) {
      const own = variable.clocks!.filter((clock) => active.includes(clock));
      if (own.length === 0) continue;
      const ticksLeft = Math.max(...own.map((clock) => this.ticks.get(clock) ?? 0));
      const value = queue.values.splice(0, Math.max(1, queue.values.length - ticksLeft)).at(-1)!;
      if (queue.values.length === 0) this.queues.delete(variable);
      const isLate = queue.missedAt !== undefined && queue.missedAt !== time;
      if (isLate && !isClose(value, this.given.get(variable) ?? variable.start?.[0])) this.warnOfLag(variable);
      this.instance.set(variable, value);
      this.given.set(variable, value);
      hasWritten = true;
    }
    return hasWritten;
  }

  private warnOfLag({ name }: Variable): void {
    this.warn(
      `"${name}" gets a value just after its clock has ticked, and so takes it a tick late; ` +
        'set "waitForInputs: true" or, in a loop, give the link that is to lag a delay',
    );
  }
}
