import type { CoSimulation } from '../../../src/fmi/index.js';
import type { Frame, Method } from '../model/frame.js';
import { Driver } from './driver.js';
import { canExplore, Explorer, exploreTicksOf, hasEventsToFind, warnOfUnlocatedEvents } from './explorer.js';

/**
 * Moves a co-simulation FMU that is in no system, in one of three ways:
 *
 * - With state events, it explores: it saves the state and steps ahead, and rolls back if an input comes first.
 * - Where no input can come, it steps ahead without saving, and so learns in time of an early return or end.
 * - Otherwise it steps only once time has arrived, and never needs to go back.
 */
export class LoneSteps implements Method {
  readonly driver: Driver;
  /** Its `lookAhead` never touches the FMU. */
  readonly isLazy: boolean;
  /** It has no events to look for. */
  readonly isPlain: boolean;
  private readonly explorer?: Explorer;
  private readonly exploreTicks: number;

  constructor(frame: Frame<CoSimulation>, isInterruptible: boolean) {
    const { conditions, timeline } = frame;
    const explores = canExplore(frame) && hasEventsToFind(frame, isInterruptible);
    this.isLazy = isInterruptible && !explores;
    this.isPlain = !explores && conditions.count === 0 && !frame.usesEventMode;
    this.driver = new Driver(frame, { savesState: explores, isLazy: this.isLazy });
    this.exploreTicks = exploreTicksOf(frame);
    if (explores) {
      const read = (tick: number, out: Float64Array): void => conditions.read(timeline.timeOf(tick), out, 0);
      this.explorer = new Explorer(this.driver, conditions.count, read);
    }
    warnOfUnlocatedEvents(frame);
  }

  lookAhead(limit: number): number {
    const { driver, explorer } = this;
    const target = Math.min(limit, driver.tick + this.exploreTicks);
    if (this.isLazy) return target;
    if (explorer) return explorer.explore(target);
    driver.stepToward(target);
    return driver.tick;
  }

  advance(tick: number): void {
    this.driver.commit(tick);
  }
}
