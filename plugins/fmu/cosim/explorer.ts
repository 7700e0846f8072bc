import { locateByBisection, locateBySecant } from '../../../src/solvers/roots.js';
import type { Conditions, Frame } from '../wrapper/continuous-part.js';
import type { Timeline } from '../wrapper/timeline.js';
import type { Driver } from './driver.js';

/** Steps ahead of the present, and locates the first tick at which a condition turns true. */
export class Explorer {
  private readonly conditions: Conditions;
  private readonly timeline: Timeline;
  private readonly before: Float64Array;
  private readonly after: Float64Array;

  constructor(
    private readonly driver: Driver,
    { conditions, timeline }: Frame,
  ) {
    this.conditions = conditions;
    this.timeline = timeline;
    this.before = new Float64Array(conditions.count);
    this.after = new Float64Array(conditions.count);
  }

  /** Leaves the FMU at the tick that it returns, so that the step is not taken again if no input intervenes. */
  explore(limit: number): number {
    const { driver, before, after } = this;
    const present = driver.tick;
    this.conditions.read(this.timeline.time, before, 0);
    driver.stepToward(limit);
    this.look();
    for (let i = 0, located = -1; i < before.length; i++) {
      if (i === located || before[i] > 0 || !(after[i] > 0)) continue;
      const end = driver.tick;
      const tick = this.locate(i, present, end);
      if (tick !== driver.tick) this.probe(tick);
      // Conditions that were false at the old end may hold at the new one.
      if (driver.tick < end) [located, i] = [i, -1];
    }
    return driver.tick;
  }

  private locate(condition: number, low: number, high: number): number {
    const [lowValue, highValue] = [this.before[condition], this.after[condition]];
    const valueAt = (tick: number): number => this.probe(tick)[condition];
    return Number.isFinite(highValue - lowValue)
      ? locateBySecant(low, high, lowValue, highValue, valueAt)
      : locateByBisection(low, high, (tick) => valueAt(tick) > 0);
  }

  private probe(tick: number): Float64Array {
    this.driver.redo(tick);
    return this.look();
  }

  private look(): Float64Array {
    const { driver, after } = this;
    if (!driver.isReadable) return after.fill(-Infinity);
    this.conditions.read(this.timeline.timeOf(driver.tick), after, 0);
    return after;
  }
}
