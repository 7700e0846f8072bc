import {
  DAY,
  findZone,
  fixedZone,
  formatMoment,
  inZone,
  parseMoment,
  secondsBetween,
  type Moment,
  type Zone,
} from '../../calendar/index.js';
import type { FirstDate } from '../../protocol/calendar.js';
import type { Reading } from '../options.js';
import { quote } from '../problem.js';
import type { TableRecord } from '../splitter.js';
import type { Clock, ReadTime } from './clock.js';
import { LocalTime, ZONE_HINT } from './local-time.js';
import { momentOf, parseOrigin } from './origin.js';
import type { RowTime } from './row-time.js';
import type { DateOrder, Stamp } from './stamps.js';
import { inYear, TypicalYear, yearOf } from './typical-year.js';
import { standardOffset, zoneInHeading } from './zone-names.js';

/** What the survey has found out about a table's dates. */
export interface Dates {
  time: RowTime;
  parse(text: string): Stamp | undefined;
  order: DateOrder;
  first: TableRecord;
  last: TableRecord;
  hasLeapDay: boolean;
}

type ReadMoment = (record: TableRecord) => Moment | undefined | null;

/** Places dated rows on the scenario's calendar. */
export class DatedClock implements Clock {
  readonly firstDate?: FirstDate;
  private readonly isTypical: boolean;
  private readonly zone: Zone | undefined;
  /** Simulated time 0. */
  private readonly origin: Moment;

  constructor(
    private readonly dates: Dates,
    private readonly reading: Reading,
  ) {
    const { timeOrigin, calendar } = reading;
    this.isTypical = Boolean(reading.typicalYear || this.stampOf(dates.first)?.lacksYear);
    const start = calendar.start === undefined ? undefined : parseMoment(calendar.start);
    const year = start && timeOrigin === undefined ? yearOf(start.wall) : dates.hasLeapDay ? 2000 : 2001;
    this.zone = this.chooseZone(start, year);
    // A first row with no time is refused when the rows are read.
    const first = this.reader(this.yearMover(year, Infinity))(dates.first) ?? { wall: 0, fraction: 0 };
    if (timeOrigin === undefined) this.firstDate = { date: formatMoment(first), isTypicalYear: this.isTypical };
    this.origin = this.onOwnClock(this.chooseOrigin(first, start), first);
  }

  *passes(): Generator<ReadTime> {
    const { origin } = this;
    const { start, stop } = this.reading.span;
    let year = this.isTypical ? this.firstYear(origin.wall + start) : 0;
    for (let end = -Infinity; ;) {
      const mover = this.yearMover(year);
      const read = this.reader(mover);
      yield (record) => {
        const moment = read(record);
        return moment && (end = secondsBetween(origin, { ...moment, offset: moment.offset ?? origin.offset }));
      };
      if (!mover || !Number.isFinite(stop) || !Number.isFinite(end)) return;
      year = Math.max(mover.year, year + 1);
      if (this.wallIn(year, this.dates.first) < origin.wall + end - DAY) year++;
      if (this.wallIn(year, this.dates.first) > origin.wall + stop + DAY) return;
    }
  }

  private reader(typicalYear: TypicalYear | undefined): ReadMoment {
    const { time } = this.dates;
    const local = new LocalTime(this.zone, this.reading.warn);
    return ({ line, cells }) => {
      const cell = time.text(cells);
      const stamp = this.dates.parse(cell);
      const [added, counted] = [time.added(cells), time.counted(cells)];
      if (stamp?.date === undefined || !Number.isFinite(added + counted) || Math.abs(added) > 1e10) return undefined;
      const date = typicalYear ? typicalYear.move(stamp.date) : stamp.date;
      if (date === undefined) return null;
      const wall = date + stamp.clock + Math.floor(added);
      const fraction = stamp.fraction + (added - Math.floor(added));
      const row = { line, cell: time.columns.length > 1 ? time.describe(cells) : cell };
      return {
        wall: wall + Math.floor(counted),
        fraction: fraction + (counted - Math.floor(counted)),
        offset: local.offsetOf(wall + fraction, stamp.zone, row),
      };
    };
  }

  private yearMover(year: number, start = this.reading.span.start): TypicalYear | undefined {
    if (!this.isTypical) return undefined;
    return new TypicalYear(year, (wall, message) => {
      const time = start === Infinity ? NaN : wall - this.origin.wall;
      if (time + DAY > start && time < this.reading.span.stop) this.reading.warn(`${message}; start in another year`);
    });
  }

  /** The year before that of the run's start, if the table then reaches up to the start. */
  private firstYear(start: number): number {
    const { first, last } = this.dates;
    const year = yearOf(start);
    const begin = this.wallIn(year, first);
    const shift = this.origin.offset === undefined ? 0 : (this.zone?.offsetAt(begin) ?? 0) - this.origin.offset;
    if (begin - shift <= start) return year;
    const end = this.wallIn(year, last) < begin ? this.wallIn(year, last) : this.wallIn(year - 1, last);
    return end + DAY >= start ? year - 1 : year;
  }

  private wallIn(year: number, record: TableRecord): number {
    const { date = NaN, clock = 0 } = this.stampOf(record) ?? {};
    const { time } = this.dates;
    const midnight = inYear(date, year) ?? inYear(date + DAY, year) ?? NaN;
    return midnight + clock + time.added(record.cells) + time.counted(record.cells);
  }

  private stampOf({ cells }: TableRecord): Stamp | undefined {
    return this.dates.parse(this.dates.time.text(cells));
  }

  /** The table's own option comes first, then what the file says, then the scenario. */
  private chooseZone(start: Moment | undefined, year: number): Zone | undefined {
    const { timeZone, calendar, siteOffset, warn } = this.reading;
    if (timeZone) return findZone(timeZone);
    const isAnchored = calendar.timeZone !== undefined || start?.offset !== undefined;
    if (siteOffset !== undefined) return isAnchored ? fixedZone(siteOffset) : undefined;
    const headings = this.dates.time.columns.filter(({ part }) => part !== 'zone');
    const named = headings.map(({ name, unit }) => zoneInHeading(`${name} ${unit ?? ''}`)).find(Boolean);
    const own = named && findZone(named);
    if (own) return own;
    const zone = calendar.timeZone === undefined ? undefined : findZone(calendar.timeZone);
    if (named && isAnchored && !this.stampOf(this.dates.first)?.zone) {
      const mend = 'give the table a timeZone of its own: a region if it has summer time, else an offset such as UTC+1';
      warn(`the heading says ${quote(named)}, but took the times in the scenario's zone; ${mend}`);
    }
    // The dates of a year that never was cannot follow summer time.
    return zone && this.isTypical ? fixedZone(standardOffset(zone, year)) : zone;
  }

  private chooseOrigin(first: Moment, start: Moment | undefined): Moment {
    const { timeOrigin } = this.reading;
    if (timeOrigin === undefined) return start ?? first;
    if (timeOrigin === 'first') return first;
    if (typeof timeOrigin === 'number') return { ...first, fraction: first.fraction + timeOrigin };
    const stamp = parseOrigin(timeOrigin, this.dates.order);
    const date = stamp.lacksYear ? inYear(stamp.date!, yearOf(first.wall)) : stamp.date;
    return momentOf({ ...stamp, date: date ?? Math.floor(first.wall / DAY) * DAY }, this.zone);
  }

  /** An origin with no offset, for rows that have one. */
  private onOwnClock(origin: Moment, first: Moment): Moment {
    if (origin.offset !== undefined || first.offset === undefined) return origin;
    const placed = this.zone ? inZone(origin, this.zone) : { ...origin, offset: first.offset };
    this.reading.warn(
      `the times have a zone but time 0 has none, so took it as ${formatMoment(placed)}; in the scenario, ${ZONE_HINT}`,
    );
    return placed;
  }
}
