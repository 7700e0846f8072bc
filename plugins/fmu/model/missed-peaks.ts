import type { Playback } from '../../../src/tables/index.js';

/** Of a column's range. */
const LARGE_SHARE = 0.1;

interface Watch {
  track: number;
  name: string;
  least: number;
  most: number;
  /** How far a row lay outside the values at both ends of its step. */
  miss: number;
}

/** Plays a table for an FMU that sees it only at its steps, and measures the peaks that fall between them. */
export class MissedPeaks {
  private readonly watches: Watch[];
  private lastTime = NaN;

  constructor(
    private readonly playback: Playback,
    columns: readonly { track: number; name: string }[],
  ) {
    this.watches = columns.map((column) => ({ ...column, least: Infinity, most: -Infinity, miss: 0 }));
  }

  /** The columns that have lost a large peak so far. */
  get columns(): string[] {
    return this.watches
      .filter(({ least, most, miss }) => miss > LARGE_SHARE * (most - least) && miss > 0)
      .map(({ name }) => name);
  }

  /** As the playback's own. */
  advanceTo(time: number): boolean {
    const { playback, watches, lastTime } = this;
    this.lastTime = time;
    if (playback.nextTime > time || Number.isNaN(lastTime)) return playback.advanceTo(time);
    const valuesAt = (when: number): number[] => watches.map(({ track }) => Number(playback.valueAt(track, when)));
    const before = valuesAt(lastTime);
    const [lows, highs] = [[...before], [...before]];
    let hasJumped = false;
    for (let row = playback.nextTime; row <= time; row = playback.nextTime) {
      if (playback.advanceTo(row)) hasJumped = true;
      valuesAt(row).forEach(
        (value, i) => ([lows[i], highs[i]] = [Math.min(lows[i], value), Math.max(highs[i], value)]),
      );
    }
    valuesAt(time).forEach((after, i) => {
      const watch = watches[i];
      const miss = Math.max(highs[i] - Math.max(before[i], after), Math.min(before[i], after) - lows[i]);
      if (!Number.isFinite(miss)) return;
      watch.least = Math.min(watch.least, lows[i], after);
      watch.most = Math.max(watch.most, highs[i], after);
      watch.miss = Math.max(watch.miss, miss);
    });
    return hasJumped;
  }
}
