import { locateByBisection, locateBySecant } from '../../../src/solvers/roots.js';
import type { Frame } from '../model/frame.js';

/** One FMU or several, whose last step can be taken again. */
export interface Rewindable {
  /** Where it stands. */
  readonly tick: number;
  /** False after a step that failed. */
  readonly isReadable: boolean;
  /** Lets it be read where it stands. */
  refresh(): void;
  /** Steps to the target, or less far if an FMU returns early, ends or manages only a shorter step. */
  stepToward(target: number): void;
  /** Takes the last step again, to another target. */
  redo(target: number): void;
}

export const canExplore = ({ instance, hasFixedStep }: Frame): boolean => instance.canSaveState && !hasFixedStep;

export const hasEventsToFind = ({ conditions, returnsEarly }: Frame, isInterruptible: boolean): boolean =>
  conditions.count > 0 || (returnsEarly && isInterruptible);

export const exploreTicksOf = ({ conditions, hasFixedStep, exploreTicks }: Frame): number =>
  conditions.count > 0 && !hasFixedStep ? exploreTicks : Infinity;

export function warnOfUnlocatedEvents(frame: Frame): void {
  if (frame.conditions.count === 0 || canExplore(frame) || frame.samplesInputs) return;
  const lack = frame.hasFixedStep ? 'vary its step' : 'save its state';
  const remedy = frame.hasFixedStep ? '' : '; "rollback: snapshot" locates them';
  frame.context.warn(`the FMU cannot ${lack}, so its events fall on communication points${remedy}`);
}

/** Steps ahead of the present, and locates the first tick at which a condition turns true. */
export class Explorer {
  private readonly before: Float64Array;
  private readonly after: Float64Array;

  /** `read` gives the conditions where the driver stands, as `Conditions.read` does. */
  constructor(
    private readonly driver: Rewindable,
    conditionCount: number,
    private readonly read: (tick: number, out: Float64Array) => void,
  ) {
    this.before = new Float64Array(conditionCount);
    this.after = new Float64Array(conditionCount);
  }

  /** Leaves the FMU at the tick that it returns, so that the step is not taken again if no input intervenes. */
  explore(limit: number): number {
    const { driver, before, after } = this;
    const present = driver.tick;
    if (before.length > 0) driver.refresh();
    this.read(present, before);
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
    this.read(driver.tick, after);
    return after;
  }
}
