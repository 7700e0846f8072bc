import { toTime } from '../../protocol/time.js';
import type { Timebase } from '../../scenario/plan.js';
import type { RunOptions } from '../options.js';
import type { Observer } from './observer.js';

export function progressObserver(
  { startTick, stopTick, ticksPerSecond }: Timebase,
  onProgress: NonNullable<RunOptions['onProgress']>,
): Observer {
  return {
    progress: (tick) =>
      onProgress({ time: toTime(tick, ticksPerSecond), fraction: (tick - startTick) / (stopTick - startTick || 1) }),
  };
}
