import { RunError } from '../../../src/protocol/errors.js';

const WINDOW = 1000;
const SHORTEST_GAP = 2;
/** Nudges let two events that undo each other do so within one tick. */
const MOST_IN_A_TICK = 10_000;
/** An event comes up to a tick late. With this many ticks between events, half a tick for each is 0.1%. */
const COARSE_GAP = 500;
const COARSE_RUN = 20;
const HINT = 'Give the switch some hysteresis or, if the events are real, the scenario a finer resolution.';

/** Stops a run whose events come so fast that it would crawl on tick by tick, and tells where ticks distort them. */
export class ChatterGuard {
  private lastTick = -Infinity;
  private seen = 0;
  private crowded = 0;
  private inTick = 0;
  private runStart = -Infinity;
  private runLength = 0;

  constructor(private readonly warn?: (message: string) => void) {}

  note(tick: number, source: string): void {
    if (tick === this.lastTick) {
      if (++this.inTick < MOST_IN_A_TICK) return;
      throw new RunError(`${source} chatters: ${MOST_IN_A_TICK} events came in one tick`, { hint: HINT });
    }
    this.inTick = 0;
    if (tick - this.lastTick <= SHORTEST_GAP) this.crowded++;
    this.lastTick = tick;
    this.watchGaps(tick, source);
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

  private watchGaps(tick: number, source: string): void {
    if (++this.runLength < COARSE_RUN && this.runStart !== -Infinity) return;
    if (tick - this.runStart < COARSE_RUN * COARSE_GAP) {
      this.warn?.(
        `${source} has events less than ${COARSE_GAP} ticks apart, which rounding to ticks slows down; ` +
          'set a finer resolution (--resolution)',
      );
    }
    [this.runStart, this.runLength] = [tick, 0];
  }
}
