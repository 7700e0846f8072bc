import { RunError } from '../../../src/protocol/errors.js';

const WINDOW = 1000;
const SHORTEST_GAP = 2;
/** Nudges let two events that undo each other do so within one tick. */
const MOST_IN_A_TICK = 10_000;
const HINT = 'Give the switch some hysteresis or, if the events are real, the scenario a finer resolution.';

/** Stops a run whose events come so fast that it would crawl on tick by tick. */
export class ChatterGuard {
  private lastTick = -Infinity;
  private seen = 0;
  private crowded = 0;
  private inTick = 0;

  note(tick: number, source: string): void {
    if (tick === this.lastTick) {
      if (++this.inTick < MOST_IN_A_TICK) return;
      throw new RunError(`${source} chatters: ${MOST_IN_A_TICK} events came in one tick`, { hint: HINT });
    }
    this.inTick = 0;
    if (tick - this.lastTick <= SHORTEST_GAP) this.crowded++;
    this.lastTick = tick;
    if (++this.seen < WINDOW) return;
    // Of two events that undo each other, only the faster one follows within a tick or two.
    if (this.crowded > WINDOW / 3) {
      throw new RunError(
        `${source} chatters: ${this.crowded} of the last ${WINDOW} events came within ${SHORTEST_GAP} ticks`,
        { hint: HINT },
      );
    }
    this.seen = this.crowded = 0;
  }
}
