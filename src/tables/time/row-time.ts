import { DAY, HOUR } from '../../calendar/index.js';
import { InputError } from '../../protocol/errors.js';
import { secondsIn } from '../../units/index.js';
import { unitInTimeName, type Column } from '../headings.js';
import { parseNumber } from '../numbers.js';
import type { TableOptions } from '../options.js';
import { quote } from '../problem.js';
import { clockFormOf, startOfSpan } from './cell-forms.js';
import { isHourEnding, SECONDS_IN_PART, type Part } from './parts.js';
import { spellSerialDay } from './serial.js';

export interface TimeColumn extends Column {
  part?: Part;
  /** Its first cell. */
  example: string;
}

type Cells = readonly string[];

/** Puts a row's time together from its columns: a text that is a stamp or a number, and seconds to add to that. */
export class RowTime {
  readonly hasDate: boolean;
  /** The text is a plain number, unless its cells show otherwise. */
  readonly isNumber: boolean;
  /** The smallest step that the columns can express, in seconds. */
  readonly finest: number;
  /** The hours are named by their ends. */
  readonly endsHour: boolean;
  /** Each row stands for this many seconds, and the time that is read is their start. */
  readonly interval: number | undefined;
  /** A heading or a unit says what the fields of the clock are. */
  readonly hasClockForm: boolean;
  /** The option timeUnit has a part in it. */
  readonly usesTimeUnit: boolean;
  private readonly lead: number;
  private readonly date?: (cells: Cells) => string;
  private readonly clock?: (cells: Cells) => string;
  private readonly number?: TimeColumn;
  private readonly half?: TimeColumn;
  private readonly zone?: TimeColumn;
  private readonly terms: { column: TimeColumn; seconds: number }[];
  private readonly period?: { column: TimeColumn; seconds: number };

  constructor(
    readonly columns: TimeColumn[],
    { timeUnit, averagedOver }: TableOptions,
  ) {
    const left = new Set(columns);
    const take = (...parts: Part[]): TimeColumn | undefined => {
      const column = [...left].find(({ part }) => parts.includes(part!));
      return column && left.delete(column) ? column : undefined;
    };
    const isCalendar = columns.length > 1 && columns.some(({ part }) => part === 'year' || part === 'month');
    const dated = take('stamp', 'date');
    this.date = dated ? (cells) => startOfSpan(cellIn(cells, dated)) : isCalendar ? calendarReader(take) : undefined;
    const clock = take('clock') ?? [...left].find(({ heading, unit }) => /(?<![a-z])hhmm/i.test(`${heading} ${unit}`));
    if (clock) left.delete(clock);
    const form = clock && clockFormOf(clock, this.date ? undefined : timeUnit);
    this.clock = clock && ((cells) => (form ?? String)(startOfSpan(cellIn(cells, clock))));
    this.half = columns.length > 1 ? take('half') : undefined;
    this.zone = columns.length > 1 ? take('zone') : undefined;
    this.endsHour = columns.some(isHourEnding);
    this.interval = averagedOver ?? (this.endsHour ? HOUR : undefined);
    this.lead = averagedOver ?? 0;
    this.hasDate = this.date !== undefined;
    this.isNumber = !this.date && !clock && !this.endsHour;
    if (this.isNumber) left.delete((this.number = columns[0]));

    const lengths = [...left].map((column) => ({ column, seconds: lengthOf(column) }));
    const [unknown, another] = lengths.filter(({ seconds }) => seconds === undefined);
    if (unknown && (!this.date || !timeUnit || another)) {
      throw new InputError(`the time column ${quote((another ?? unknown).column.heading)} has no unit`, {
        hint: "Add one to the heading, such as [min]. For a day's periods counted from 1, set timeUnit to their length.",
      });
    }
    this.period = unknown && { column: unknown.column, seconds: timeUnit! };
    this.terms = lengths.flatMap(({ column, seconds }) => (seconds === undefined ? [] : { column, seconds }));
    this.hasClockForm = form !== undefined;
    this.usesTimeUnit = unknown !== undefined || (form !== undefined && !clockFormOf(clock!, undefined));
    const written = (clock ?? dated)?.example ?? '';
    const steps = [...this.terms, ...(this.period ? [this.period] : [])].map(({ seconds }) => seconds);
    this.finest = Math.min(clock || dated?.part === 'stamp' ? finestIn(written) : DAY, ...steps);
  }

  text(cells: Cells): string {
    const { date, clock, half, zone, number } = this;
    if (number) return cellIn(cells, number);
    if (date && this.columns.length === 1) return date(cells);
    let text = `${spellSerialDay(date?.(cells) ?? '')} ${clock?.(cells) ?? ''}`.trim();
    if (!clock && (!date || (zone && !text.includes(':')))) text = `${text} 0:00`.trim();
    else if (half && text.includes(':')) text += ` ${cellIn(cells, half)}`;
    return zone ? `${text} ${cellIn(cells, zone)}` : text;
  }

  /** The seconds of the clock's reading that are not in the text. NaN if a cell is at fault. */
  added(cells: Cells): number {
    let sum = this.endsHour && !this.lead ? -HOUR : 0;
    for (const { column, seconds } of this.terms) {
      let count = numberIn(cells, column);
      if (column.part === 'hour' && this.half) count = (count % 12) + (/^p/i.test(cellIn(cells, this.half)) ? 12 : 0);
      if (column.part === 'dayOfYear') count--;
      if (this.hasDate && (count < 0 || (seconds === HOUR && count > 24))) return NaN;
      sum += count * seconds;
    }
    return sum;
  }

  /** Seconds that pass evenly, whatever the clocks do: a day's periods before this one, or back to an interval's start. */
  counted(cells: Cells): number {
    if (!this.period) return -this.lead;
    const number = numberIn(cells, this.period.column);
    return number >= 1 ? (number - 1) * this.period.seconds : NaN;
  }

  /** As the file has it. */
  describe(cells: Cells): string {
    return this.columns.map((column) => cellIn(cells, column)).join(' ');
  }
}

/** With a day of the year, the date is the first of January and the days are added. */
function calendarReader(take: (part: Part) => TimeColumn | undefined): (cells: Cells) => string {
  const [year, month, day] = [take('year'), take('month'), take('day')];
  // A table library may have turned whole numbers into 2024.0.
  const read = (cells: Cells, column?: TimeColumn): string =>
    column ? cellIn(cells, column).replace(/\.0*$/, '') : '1';
  const century = (text: string): string => (text.length === 2 ? (Number(text) < 70 ? '20' : '19') + text : text);
  return (cells) => {
    const monthText = read(cells, month);
    const yearText = year ? century(read(cells, year)) : '-';
    return `${yearText}-${monthText}-${read(cells, day)}`;
  };
}

function lengthOf(column: TimeColumn): number | undefined {
  const unit = column.unit ?? unitInTimeName(column);
  return (unit === undefined ? undefined : secondsIn(unit)) ?? SECONDS_IN_PART[column.part!] ?? secondsIn(column.name);
}

function finestIn(stamp: string): number {
  if (/:\d\d[.,]\d/.test(stamp)) return 0;
  return /\d:\d\d:\d\d|\d{6}Z?$/.test(stamp) ? 1 : 60;
}

function numberIn(cells: Cells, column: Column): number {
  const cell = cellIn(cells, column);
  return parseNumber(cell, '.') ?? parseNumber(cell, ',') ?? NaN;
}

function cellIn(cells: Cells, column: Column): string {
  return cells[column.index]?.trim() ?? '';
}
