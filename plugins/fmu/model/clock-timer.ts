import type { Clock, Instance, Variable } from '../../../src/fmi/index.js';
import { RunError } from '../../../src/protocol/errors.js';

/** When an input clock that follows time ticks. Made in initialisation mode, at the time `start`. */
export interface ClockTimer {
  /** Infinity if no tick is in sight. */
  readonly nextTime: number;
  /** After each update of the discrete states, which is when the standard has the FMU know its intervals. */
  update(hasTicked: boolean, time: number): void;
}

export function startTimer(
  instance: Instance,
  variable: Variable,
  start: number,
  warn: (message: string) => void,
): ClockTimer {
  const clock = variable.clock!;
  if (clock.intervalVariability === 'countdown') return new Countdown(instance, variable, start);
  if (clock.intervalVariability === 'changing') return new Changing(instance, variable, start, warn);
  return new Periodic(instance, variable, clock, start);
}

function checked({ name }: Variable, interval: number, mayBeZero: boolean): number {
  if (interval > 0 || (mayBeZero && interval === 0)) return interval;
  throw new RunError(`clock "${name}" has an interval of ${interval}`);
}

/** Ticks at origin + count * interval, so that round-off does not add up. */
class Beat {
  private count = 0;

  constructor(
    private origin: number,
    private interval: number,
  ) {}

  get nextTime(): number {
    return this.count === 0 ? this.origin : this.origin + this.count * this.interval;
  }

  pass(): void {
    this.count++;
  }

  /** The new interval counts from the last tick. If it has run out already, the next tick is at `time`. */
  change(interval: number, time = -Infinity): void {
    if (interval === this.interval) return;
    if (this.count > 0) [this.origin, this.count] = [this.origin + (this.count - 1) * this.interval, 1];
    this.interval = interval;
    if (this.nextTime < time) [this.origin, this.count] = [time, 0];
  }
}

/** A constant, fixed or tunable interval, which the description or else the FMU gives. */
class Periodic implements ClockTimer {
  private readonly beat: Beat;
  private readonly isTunedByFmu: boolean;

  constructor(
    private readonly instance: Instance,
    private readonly variable: Variable,
    { intervalVariability: kind, interval, shift }: Clock,
    start: number,
  ) {
    const isDeclared = interval !== undefined;
    if (isDeclared && kind !== 'constant') instance.setInterval(variable, interval);
    const period = checked(variable, interval ?? instance.getInterval(variable).interval, false);
    this.beat = new Beat(start + (isDeclared ? shift : instance.getShift(variable)), period);
    this.isTunedByFmu = kind === 'tunable' && !isDeclared;
  }

  get nextTime(): number {
    return this.beat.nextTime;
  }

  update(hasTicked: boolean, time: number): void {
    if (hasTicked) this.beat.pass();
    if (!this.isTunedByFmu) return;
    const { qualifier, interval } = this.instance.getInterval(this.variable);
    if (qualifier === 'changed') this.beat.change(checked(this.variable, interval, false), time);
  }
}

/** At each tick, and only then, the FMU gives the interval to the next. */
class Changing implements ClockTimer {
  private readonly beat: Beat;

  constructor(
    private readonly instance: Instance,
    private readonly variable: Variable,
    start: number,
    private readonly warn: (message: string) => void,
  ) {
    const interval = checked(variable, instance.getInterval(variable).interval, true);
    this.beat = new Beat(start + interval, interval);
  }

  get nextTime(): number {
    return this.beat.nextTime;
  }

  update(hasTicked: boolean, time: number): void {
    if (!hasTicked) return;
    const { beat, variable } = this;
    const { qualifier, interval } = this.instance.getInterval(variable);
    beat.pass();
    if (qualifier === 'changed') beat.change(checked(variable, interval, true));
    if (qualifier !== 'notYetKnown') return;
    beat.change(Infinity);
    this.warn(`the FMU gives no next interval for the clock "${variable.name}" at ${time}, so it ticks no more`);
  }
}

/** In any event, the FMU may start, move or cancel it. */
class Countdown implements ClockTimer {
  nextTime = Infinity;

  constructor(
    private readonly instance: Instance,
    private readonly variable: Variable,
    start: number,
  ) {
    this.update(false, start);
  }

  update(hasTicked: boolean, time: number): void {
    const { qualifier, interval } = this.instance.getInterval(this.variable);
    if (qualifier === 'changed') this.nextTime = time + checked(this.variable, interval, true);
    else if (hasTicked || qualifier === 'notYetKnown') this.nextTime = Infinity;
  }
}
