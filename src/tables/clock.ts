import { InputError } from '../protocol/errors.js';
import { parseDuration } from '../protocol/time.js';
import { secondsIn } from '../units/index.js';
import { isDateName, unitInTimeName, type Column } from './headings.js';
import { isNumber, parseNumber, type DecimalMark } from './numbers.js';
import type { TableOptions } from './options.js';
import { problemAt, quote } from './problem.js';
import {
  DATE_ORDERS,
  isStamp,
  parseElapsed,
  parseStamp,
  secondsBetween,
  type DateOrder,
  type Stamp,
} from './stamps.js';
import type { Sighting } from './survey.js';

/** Simulated seconds from a cell of the time column; undefined if it holds no time. */
export type Clock = (cell: string) => number | undefined;

const DAY = 86400;
/** Spreadsheets count days from the end of 1899. These are 1970, 2000 and 2050. */
const SERIAL = { epoch: 25569, recent: 36526, future: 54789 };
const YEAR_1973_IN_MS = 1e11;

/** Watches the time column go by, then knows how to read it. */
export class TimeSurvey {
  first?: Sighting;
  hasStamps = false;
  private orders: readonly DateOrder[];
  /** The first date that the remaining orders read differently. */
  private doubtful?: Sighting;

  constructor(
    private readonly column: Column,
    private readonly options: TableOptions,
  ) {
    this.orders = options.dateOrder ? [options.dateOrder] : DATE_ORDERS;
  }

  add(cell: string, line: number): void {
    if (!this.first) {
      this.first = { line, cell };
      this.hasStamps = isStamp(cell) && (!isNumber(cell) || /dat/i.test(this.column.name));
      // No one writes the year last and the month first with points.
      if (/^\d\d?\.\d\d?\./.test(cell) && !this.options.dateOrder) this.orders = ['dmy'];
    }
    if (!this.hasStamps || this.orders.length === 1 || /^\d{4}/.test(cell)) return;
    const readings = this.orders.map((order) => parseStamp(cell, order)?.[0]);
    const valid = readings.filter((reading) => reading !== undefined);
    if (valid.length > 0) this.orders = this.orders.filter((_, i) => readings[i] !== undefined);
    if (valid.some((reading) => reading !== valid[0])) this.doubtful ??= { line, cell };
  }

  clock(decimal: () => DecimalMark, warn: (message: string) => void): Clock {
    if (!this.first) return () => undefined;
    return this.hasStamps ? this.stampClock(this.first) : this.numberClock(this.first, decimal(), warn);
  }

  private stampClock(first: Sighting): Clock {
    // A two-digit year in front is rare enough to need the option.
    const orders = this.orders.length > 1 ? this.orders.filter((order) => order !== 'ymd') : this.orders;
    if (orders.length > 1 && this.doubtful) {
      const { line, cell } = this.doubtful;
      const hint = 'Set the option dateOrder to dmy or mdy, or write dates as 2024-01-31.';
      throw problemAt(line, `in the date ${quote(cell)}, the day or the month may come first`, hint);
    }
    const start = parseStamp(first.cell, orders[0]) ?? [0, 0];
    // Times with no date count from midnight.
    const zero: Stamp = parseElapsed(first.cell) ? [0, 0] : start;
    const { timeOrigin = 0 } = this.options;
    const origin: Stamp =
      typeof timeOrigin === 'number'
        ? [zero[0], zero[1] + timeOrigin]
        : timeOrigin === 'first'
          ? start
          : parseOrigin(timeOrigin, orders[0]);
    return (cell) => {
      const stamp = parseStamp(cell, orders[0]);
      return stamp && secondsBetween(origin, stamp);
    };
  }

  private numberClock(first: Sighting, decimal: DecimalMark, warn: (message: string) => void): Clock {
    const start = parseNumber(first.cell, decimal) ?? 0;
    const statedUnit = this.statedUnit() ?? this.options.timeUnit;
    const mayBeSerial = start > SERIAL.recent && start < SERIAL.future;
    const isSerial = mayBeSerial && (statedUnit === DAY || (!statedUnit && isDateName(this.column)));
    if (!statedUnit && !isSerial && (mayBeSerial || start > YEAR_1973_IN_MS)) {
      const other = mayBeSerial
        ? "a spreadsheet's serial date, set timeUnit to 1d"
        : 'milliseconds, set timeUnit to 1ms';
      warn(
        `line ${first.line}: took the time ${quote(first.cell)} as seconds; if it is ${other}, or else add [s] to the heading`,
      );
    }
    const unit = statedUnit ?? 1;
    // Serial dates are saved with too few digits to fall on their second.
    const toSeconds = (time: number): number =>
      isSerial ? Math.round((time - SERIAL.epoch) * DAY * 100) / 100 : time * unit;
    const { timeOrigin = isSerial ? 'first' : 0 } = this.options;
    const origin =
      typeof timeOrigin === 'number'
        ? timeOrigin
        : timeOrigin === 'first'
          ? toSeconds(start)
          : secondsBetween([0, 0], parseOrigin(timeOrigin, 'ymd'));
    // Beside seconds since 1970, a double has no room for more than microseconds.
    const isFar = Math.abs(origin) > 1e8;
    return (cell) => {
      const number = parseNumber(cell, decimal);
      const time = (number === undefined ? (parseDuration(cell) ?? NaN) : toSeconds(number)) - origin;
      if (!Number.isFinite(time)) return undefined;
      return isFar ? Math.round(time * 1e6) / 1e6 : time;
    };
  }

  private statedUnit(): number | undefined {
    const text = this.column.unit ?? unitInTimeName(this.column);
    if (text === undefined || /^(?:utc|gmt|unix|epoch)$/i.test(text)) return undefined;
    const seconds = secondsIn(text) ?? secondsIn(text.toLowerCase());
    if (seconds !== undefined) return seconds;
    const message = `the time column ${quote(this.column.heading)} is in ${quote(text)}, which is no unit of time`;
    throw new InputError(message, { hint: 'Correct the heading, or name the time column with the option timeColumn.' });
  }
}

function parseOrigin(text: string, order: DateOrder): Stamp {
  const stamp = parseStamp(text, order);
  if (stamp) return stamp;
  throw new InputError(`the timeOrigin ${quote(text)} is no date or time`, {
    hint: 'Write it as 2024-01-31T12:00, as a time such as 90min, or as first.',
  });
}
