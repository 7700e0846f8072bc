import { setTimeout as sleep } from 'node:timers/promises';
import { toTime } from '../../protocol/time.js';
import type { Timebase } from '../../scenario/plan.js';
import type { Observer } from './observer.js';

/** More than timers and a busy machine account for. */
const TOLERATED_LAG_MILLISECONDS = 250;
/** Between distant events, the time moves on in such naps, so that progress shows and an interruption is seen. */
const LONGEST_NAP_MILLISECONDS = 50;

/** Ties simulated time to the wall clock, from the moment at which it is made, and tells when the run falls behind. */
export class RealTimeClock implements Observer {
  private readonly origin = performance.now();
  private readonly ticksPerMillisecond: number;
  private greatestLag = 0;

  constructor(
    private readonly factor: number,
    private readonly timebase: Timebase,
    private readonly warn: (message: string) => void,
  ) {
    this.ticksPerMillisecond = (factor * timebase.ticksPerSecond) / 1000;
  }

  get greatestLagSeconds(): number {
    return this.greatestLag / 1000;
  }

  /** Sleeps toward the moment of a tick, and returns the tick that the wall clock then shows. */
  async approach(tick: number): Promise<number> {
    const early = -this.lagAt(tick);
    if (early > 0) await sleep(Math.min(early, LONGEST_NAP_MILLISECONDS));
    this.progress(tick);
    return this.timebase.startTick + Math.floor((performance.now() - this.origin) * this.ticksPerMillisecond);
  }

  progress(tick: number): void {
    const lag = this.lagAt(tick);
    if (lag > TOLERATED_LAG_MILLISECONDS && this.greatestLag <= TOLERATED_LAG_MILLISECONDS) {
      const time = Number(toTime(tick, this.timebase.ticksPerSecond).toPrecision(6));
      this.warn(
        `at ${time} s, the run has fallen ${(lag / 1000).toFixed(1)} s behind the wall clock; give --realtime a factor below ${this.factor}`,
      );
    }
    this.greatestLag = Math.max(this.greatestLag, lag);
  }

  private lagAt(tick: number): number {
    return performance.now() - this.origin - (tick - this.timebase.startTick) / this.ticksPerMillisecond;
  }
}
