import { isDeepStrictEqual } from 'node:util';
import type { Value } from '../protocol/values.js';
import type { Row, Track } from './row.js';
import type { Table } from './table.js';

/** A track's value in one row. */
interface Sample {
  time: number;
  value: Value;
}

/** The most rows that are read ahead to find where an interpolated track goes on after empty cells. */
const READ_AHEAD = 1000;

/** Moves through a table in time, holding or interpolating each track. */
export class Playback {
  /** The time of the last row. */
  readonly endTime: number;
  readonly rowCount: number;
  /** The longest time from one row to the next. */
  readonly longestStep: number;
  private readonly rows: Iterator<Row, undefined>;
  private readonly ahead: Row[] = [];
  private taken = 0;
  private readonly from: (Sample | undefined)[];
  private readonly to: (Sample | undefined)[];
  /** For each track, by the row before it, the end of each gap that is too long to read across. */
  private readonly longGaps: Map<number, Sample | undefined>[];

  /** Reads the whole table once, so that a fault in its last row is found before the run. */
  constructor(
    table: Table,
    private readonly tracks: readonly Track[],
  ) {
    this.from = tracks.map(() => undefined);
    this.to = tracks.map(() => undefined);
    this.longGaps = tracks.map(() => new Map());
    ({
      endTime: this.endTime,
      rowCount: this.rowCount,
      longestStep: this.longestStep,
    } = this.survey(table.rows(tracks)));
    this.rows = table.rows(tracks);
  }

  /** The time of the next row; Infinity after the last. */
  get nextTime(): number {
    return this.peek(0)?.time ?? Infinity;
  }

  /** Takes the next row, which must exist, and returns its values. */
  takeRow(): Row['values'] {
    const { time, values } = this.peek(0) as Row;
    this.ahead.shift();
    values.forEach((value, track) => {
      if (value === undefined) return;
      this.from[track] = { time, value };
      if (this.tracks[track].interpolate) this.to[track] = this.nextSample(track);
    });
    this.taken++;
    return values;
  }

  /** Takes every row up to this time. Tells whether any track jumped, as opposed to changing its slope. */
  advanceTo(time: number): boolean {
    let hasJumped = false;
    while (this.peek(0) && this.nextTime <= time) {
      const row = this.ahead[0];
      hasJumped ||= row.values.some(
        (value, track) => value !== undefined && !isDeepStrictEqual(value, this.valueAt(track, row.time)),
      );
      this.takeRow();
    }
    return hasJumped;
  }

  /** For any time from the last row taken up to `nextTime`, where it gives the value just before the next row. */
  valueAt(track: number, time: number): Value | undefined {
    const [from, to] = [this.from[track], this.to[track]];
    if (!from || !to || to.time === from.time || time <= from.time) return from?.value;
    if (time >= to.time) return to.value;
    const share = (time - from.time) / (to.time - from.time);
    return combine(from.value, to.value, (a, b) => a + share * rise(a, b)) ?? from.value;
  }

  /** The change per second since the last row taken. */
  slope(track: number): number | number[] {
    const [from, to] = [this.from[track], this.to[track]];
    if (!from || !to || to.time === from.time) return 0;
    return combine(from.value, to.value, (a, b) => rise(a, b) / (to.time - from.time)) ?? 0;
  }

  private peek(offset: number): Row | undefined {
    while (this.ahead.length <= offset) {
      const row = this.rows.next().value;
      if (!row) return undefined;
      this.ahead.push(row);
    }
    return this.ahead[offset];
  }

  private nextSample(track: number): Sample | undefined {
    if (this.longGaps[track].has(this.taken)) return this.longGaps[track].get(this.taken);
    for (let offset = 0, row; (row = this.peek(offset)); offset++) {
      const value = row.values[track];
      if (value !== undefined) return { time: row.time, value };
    }
    return undefined;
  }

  /** Also notes the long gaps. */
  private survey(rows: Iterable<Row>): Pick<Playback, 'endTime' | 'rowCount' | 'longestStep'> {
    const lastFilled = this.tracks.map(() => -1);
    let index = 0;
    let endTime = -Infinity;
    let longestStep = 0;
    for (const { time, values } of rows) {
      values.forEach((value, track) => {
        if (value === undefined) return;
        if (index - lastFilled[track] > READ_AHEAD) this.longGaps[track].set(lastFilled[track], { time, value });
        lastFilled[track] = index;
      });
      if (index > 0) longestStep = Math.max(longestStep, time - endTime);
      endTime = time;
      index++;
    }
    lastFilled.forEach((last, track) => this.longGaps[track].set(last, undefined));
    return { endTime, rowCount: index, longestStep };
  }
}

/** No line leads to or from an infinite value, so the earlier one is held. */
function rise(a: number, b: number): number {
  return Number.isFinite(b - a) ? b - a : 0;
}

/** Applies `f` to two numbers, or to each pair in two lists of numbers. Other values have nothing between them. */
function combine(a: Value, b: Value, f: (a: number, b: number) => number): number | number[] | undefined {
  if (typeof a === 'number' && typeof b === 'number') return f(a, b);
  return isNumbers(a) && isNumbers(b) && a.length === b.length ? a.map((item, i) => f(item, b[i])) : undefined;
}

function isNumbers(value: Value): value is number[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'number');
}
