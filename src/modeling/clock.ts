import { RunError } from '../protocol/errors.js';
import { toTick } from '../protocol/time.js';
import { show } from './ports.js';

/** Smaller parts of a tick are round-off. */
const NOISE = 1e-6;

/**
 * The time of a model's last transition and of its next, each as a tick and the fraction that rounding left over.
 * The fraction is carried forward, so sixty advances of 1/60 s end on the whole second.
 */
export class Clock {
  // Not a whole number at first: once one is stored as a double, the engine would convert every model's clock.
  tick = NaN;
  dueTick = Infinity;
  private fraction = 0;
  private dueFraction = 0;

  constructor(
    start: number,
    private readonly ticksPerUnit: number,
  ) {
    this.tick = toTick(start, ticksPerUnit);
  }

  get time(): number {
    return (this.tick + this.fraction) / this.ticksPerUnit;
  }

  /** Sets the next event `advance` from now. */
  schedule(advance: number): void {
    const ticks = this.fraction + advance * this.ticksPerUnit;
    if (typeof advance !== 'number' || !(ticks >= -1)) {
      throw new RunError(`the time advance is ${show(advance)}`, { hint: 'It must be 0 or more, or Infinity.' });
    }
    const whole = Math.max(0, Math.floor(ticks + 0.5));
    const fraction = Math.max(ticks - whole, -0.5);
    this.dueTick = this.tick + whole;
    this.dueFraction = Math.abs(fraction) > NOISE + 2 * Number.EPSILON * whole ? fraction : 0;
  }

  /** Moves to the event that was scheduled, and returns the time that has passed. */
  moveToDue(): number {
    return this.move(this.dueTick, this.dueFraction);
  }

  /** Moves to an input, and returns the time that has passed. */
  moveTo(tick: number): number {
    return tick === this.tick ? 0 : this.move(tick, 0);
  }

  private move(tick: number, fraction: number): number {
    const elapsed = (tick - this.tick + (fraction - this.fraction)) / this.ticksPerUnit;
    this.tick = tick;
    this.fraction = fraction;
    return elapsed;
  }
}
