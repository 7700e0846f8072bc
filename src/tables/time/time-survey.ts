import { DAY } from '../../calendar/index.js';
import { isDateName } from '../headings.js';
import { isNumber, parseNumber, type DecimalMark } from '../numbers.js';
import type { Reading } from '../options.js';
import { problemAt, quote } from '../problem.js';
import type { TableRecord } from '../splitter.js';
import type { Sighting } from '../survey.js';
import { dateOrderOf, isDuration } from './cell-forms.js';
import type { Clock } from './clock.js';
import { DatedClock } from './dated-clock.js';
import { numberClock, statedUnit, undatedClock } from './plain-clocks.js';
import type { RowTime } from './row-time.js';
import { mayBeSerial, serialStamp } from './serial.js';
import { DATE_ORDERS, hasDate, isStamp, parseStamp, type DateOrder, type Stamp } from './stamps.js';

const YEAR_1973_IN_MS = 1e11;
const TWO_FIELDS = /^(\d+):\d\d([.,]\d+)?$/;

/** Watches the time column go by, then knows how to read it. */
export class TimeSurvey {
  first?: TableRecord;
  hasStamps = false;
  private last?: TableRecord;
  private hasDates = false;
  private hasLeapDay = false;
  private orders: readonly DateOrder[];
  /** The first date that the remaining orders read differently. */
  private doubtful?: Sighting;
  /** Some time such as 01:30.5 shows that two fields are minutes and seconds. */
  private isStopwatch = false;
  /** The first time such as 45:00. */
  private beyondDay?: Sighting;

  constructor(
    private readonly time: RowTime,
    private readonly reading: Reading,
  ) {
    const stated = reading.dateOrder ?? time.columns.map(dateOrderOf).find(Boolean);
    this.orders = stated ? [stated] : DATE_ORDERS;
  }

  /** Later rows cannot change on which date the table begins, or that it has none. */
  get knowsFirstDate(): boolean {
    if (!this.hasDates) return this.first !== undefined;
    const cell = this.time.text(this.first!.cells);
    const readings = new Set(this.orders.map((order) => parseStamp(cell, order)?.date));
    return readings.size === 1 && !this.reading.typicalYear && !parseStamp(cell, this.orders[0])?.lacksYear;
  }

  /** `cell` is the text of the record's time. */
  add(record: TableRecord, cell: string): void {
    const { line } = record;
    if (!this.first) this.begin(record, cell);
    this.last = record;
    if (!this.hasStamps) return;
    if (!this.hasDates) {
      const [, hours, decimals] = TWO_FIELDS.exec(cell) ?? [];
      this.isStopwatch ||= decimals !== undefined;
      if (Number(hours) > 24) this.beyondDay ??= { line, cell };
      return;
    }
    this.hasLeapDay ||= /(?<!\d)(?:0?2\W29|29\W0?2|\d{4}0229|feb\w*\W29|29\Wfeb)(?![\d])/i.test(cell);
    if (this.orders.length === 1 || /^\d{4}/.test(cell)) return;
    const readings = this.orders.map((order) => parseStamp(cell, order)?.date);
    const valid = readings.filter((reading) => reading !== undefined);
    if (valid.length > 0) this.orders = this.orders.filter((_, i) => readings[i] !== undefined);
    if (valid.some((reading) => reading !== valid[0])) this.doubtful ??= { line, cell };
  }

  /** Call it once there has been a row. */
  clock(decimal: () => DecimalMark): Clock {
    const clock = this.hasStamps ? this.stampClock() : this.clockOfNumbers(decimal());
    const isDated = clock instanceof DatedClock;
    for (const key of ['dateOrder', 'timeZone', 'typicalYear'] as const) {
      if (!isDated && this.reading[key] !== undefined) this.reading.warn(`${key} has no effect, as there are no dates`);
    }
    if (this.hasStamps && this.reading.timeUnit !== undefined && !this.time.usesTimeUnit) {
      this.reading.warn('timeUnit has no effect, as the times are not plain numbers');
    }
    return clock;
  }

  private begin(record: TableRecord, cell: string): void {
    const [column] = this.time.columns;
    this.first = record;
    this.hasStamps = isStamp(cell) && (!isNumber(cell) || /dat/i.test(column.name) || this.orders.length === 1);
    this.hasDates = this.hasStamps && hasDate(cell);
    // No one writes the year last and the month first with points.
    if (/^\d\d?\.\d\d?\./.test(cell) && this.orders.length > 1) this.orders = ['dmy'];
  }

  private stampClock(): Clock {
    // A two-digit year in front is rare enough to need the option.
    const orders = this.orders.length > 1 ? this.orders.filter((order) => order !== 'ymd') : this.orders;
    if (orders.length > 1 && this.doubtful) {
      const { line, cell } = this.doubtful;
      const hint = 'Set the option dateOrder to dmy or mdy, or write dates as 2024-01-31.';
      throw problemAt(line, `in the date ${quote(cell)}, the day or the month may come first`, hint);
    }
    const parse = (cell: string): Stamp | undefined =>
      parseStamp(this.isStopwatch && TWO_FIELDS.test(cell) && !/[.,]/.test(cell) ? `${cell}.0` : cell, orders[0]);
    return this.hasDates ? this.datedClock(parse, orders[0]) : this.clockWithoutDates(parse);
  }

  private datedClock(parse: (cell: string) => Stamp | undefined, order: DateOrder): Clock {
    const { time, first, last, hasLeapDay } = this;
    return new DatedClock({ time, parse, order, first: first!, last: last!, hasLeapDay }, this.reading);
  }

  /** Times of day belong to the calendar's first day. A stopwatch's count from 0. */
  private clockWithoutDates(parse: (cell: string) => Stamp | undefined): Clock {
    const { time, reading, beyondDay, isStopwatch } = this;
    if (beyondDay && !isStopwatch && !time.hasClockForm) {
      const message = `took ${quote(beyondDay.cell)} as hours and minutes; set timeUnit to 1h to confirm that, or to 1min`;
      reading.warn(`line ${beyondDay.line}: ${message}`);
    }
    const { cells } = this.last!;
    const end = (parse(time.text(cells))?.clock ?? 0) + time.added(cells);
    const isElapsed = isStopwatch || end > DAY || /day/.test(time.text(cells)) || isDuration(time.columns[0]);
    const isOfDay = isElapsed === false || time.endsHour || /[ap]\.?m/i.test(time.text(cells));
    const { start } = reading.calendar;
    if (start === undefined || isElapsed || reading.timeOrigin !== undefined) {
      return undatedClock(time, parse, this.first!, reading);
    }
    if (!isOfDay && !start.includes('T00:00:00')) {
      const mend = `set timeOrigin to ${start.slice(11, 19)} to confirm that, or to 0 if they count from the start`;
      reading.warn(`took the times as times of day; ${mend}`);
    }
    const { date } = parseStamp(start.slice(0, 10), 'ymd')!;
    return this.datedClock((cell) => {
      const stamp = parse(cell);
      return stamp && { ...stamp, date };
    }, 'ymd');
  }

  private clockOfNumbers(decimal: DecimalMark): Clock {
    const { time, reading } = this;
    const [column] = time.columns;
    const cell = time.text(this.first!.cells);
    const start = parseNumber(cell, decimal) ?? 0;
    const unit = statedUnit(column, reading);
    if (mayBeSerial(start) && (unit === DAY || (!unit && isDateName(column)))) {
      return this.datedClock((cell) => serialStamp(parseNumber(cell, decimal)), 'ymd');
    }
    const other =
      (mayBeSerial(start) && "a spreadsheet's serial date, set timeUnit to 1d") ||
      (isStamp(cell) && 'a date, set dateOrder to ymd') ||
      (start > YEAR_1973_IN_MS && 'milliseconds, set timeUnit to 1ms');
    if (!unit && other) {
      const message = `took the time ${quote(cell)} as seconds; if it is ${other}, or else add [s] to the heading`;
      reading.warn(`line ${this.first!.line}: ${message}`);
    }
    return numberClock(time, { unit: unit ?? 1, decimal, first: this.first! }, reading);
  }
}
