// Which columns of a table hold its time.
import { secondsIn } from '../../units/index.js';
import { columnFinder, isDateName, timeNameRank, type Column } from '../headings.js';
import { isNumber } from '../numbers.js';
import type { TableOptions } from '../options.js';
import { startOfSpan } from './cell-forms.js';
import { partsOf, SECONDS_IN_PART, type Part } from './parts.js';
import { RowTime, type TimeColumn } from './row-time.js';
import { isZone } from './stamps.js';

export function namedTimeColumn(columns: Column[], { timeColumn }: TableOptions): Column | undefined {
  if (timeColumn) return columnFinder(columns)([timeColumn].flat()[0]);
  const best = columns.reduce((best, column) => (timeNameRank(column) > timeNameRank(best) ? column : best));
  return timeNameRank(best) > 0 ? best : undefined;
}

/** The time columns, and the doubts about that choice. The option timeColumn leaves none. */
export interface TimeChoice {
  time: RowTime;
  /** By the option timeColumn, or by the file's format. */
  isStated?: boolean;
  /** The column was taken for being the first, not for its name or its stamps. */
  isAssumed?: boolean;
  /** Other columns that look like part of the time. */
  suspects: TimeColumn[];
  /** The first of them that says what the time columns do not. */
  passedOver?: TimeColumn;
}

export function findTimeColumns(all: Column[], firstRow: readonly string[], options: TableOptions): TimeChoice {
  const example = ({ index }: Column): string => startOfSpan(firstRow[index]?.trim() ?? '');
  const parts = partsOf(all, example);
  const columns = all.map((column): TimeColumn => ({ ...column, part: parts[column.index], example: example(column) }));
  const { timeColumn } = options;
  if (Array.isArray(timeColumn)) {
    const find = columnFinder(all);
    const listed = timeColumn.map((name) => columns[find(name)!.index]);
    return { time: new RowTime(listed, options), isStated: true, suspects: [] };
  }

  const named = namedTimeColumn(columns, options) as TimeColumn | undefined;
  const isSure = named !== undefined && (timeColumn !== undefined || timeNameRank(named) > 2);
  const stamped = columns.find(({ part, example }) => isOneOf(part, 'stamp', 'date', 'clock') && !isNumber(example));
  const main = isSure ? named : (stamped ?? named);
  const chosen = withCompanions(main, isSure, columns) ?? [main ?? columns[0]];
  const time = new RowTime([...chosen, ...qualifiers(chosen, columns)], options);
  if (timeColumn) return { time, isStated: true, suspects: [] };
  // Beside a column of minutes, "seconds" is no duration that was measured.
  const isCount = time.isNumber && timeNameRank(time.columns[0]) === 1;
  const suspects = columns.filter(
    (column) => !time.columns.includes(column) && (column.part || (isCount && secondsIn(column.name.toLowerCase()))),
  );
  const passedOver = suspects.find((column) => addsTo(time, column));
  return { time, isAssumed: !main && time.isNumber && chosen[0].part !== 'hour', suspects, passedOver };
}

/** A date with its time of day, where they stand in several columns. */
function withCompanions(main: TimeColumn | undefined, isSure: boolean, all: TimeColumn[]): TimeColumn[] | undefined {
  const find = (part: Part): TimeColumn | undefined => all.find((column) => column.part === part);
  const allOf = (...parts: Part[]): TimeColumn[] | undefined =>
    parts.every(find) ? parts.map((part) => find(part)!) : undefined;
  const hours = allOf('hour', 'minute', 'second') ?? allOf('hour', 'minute') ?? allOf('hourEnding') ?? allOf('hour');
  const calendar = allOf('year', 'month', 'day') ?? allOf('year', 'dayOfYear') ?? allOf('month', 'day');
  if (main?.part === 'stamp') return undefined;
  if (main?.part === 'date') {
    const clocks = all.filter(({ part }) => part === 'clock');
    const clock = clocks.find((column) => column.index === main.index + 1 || /^(?:hour|he\b)/i.test(column.name));
    return [main, ...(clock ? [clock] : (hours ?? []))];
  }
  if (main?.part === 'clock' || main?.part === 'hour' || (main && /hhmm/i.test(main.heading + main.unit))) {
    const dates = all.filter(({ part }) => part === 'date');
    const date = dates.find(isDateName) ?? dates.find(({ index }) => index === main.index - 1);
    const clock = main.part === 'hour' ? hours! : [main];
    if (calendar || date) return [...(calendar ?? [date!]), ...clock];
    return main.part === 'hour' && hours![0] === main ? hours : undefined;
  }
  if (isSure) return undefined;
  return calendar ? [...calendar, ...(hours ?? [])] : (allOf('year', 'month') ?? (main ? undefined : hours));
}

/** The columns of AM and PM and of the zone. */
function qualifiers(chosen: TimeColumn[], all: TimeColumn[]): TimeColumn[] {
  if (!chosen.some(({ part }) => isOneOf(part, 'stamp', 'clock', 'hour', 'hourEnding'))) return [];
  const half = all.find(({ part }) => part === 'half');
  const zone = all.find(({ part, example }) => part === 'zone' && isZone(example));
  const text = chosen.map(({ example }) => example).join(' ');
  const hasZone = /:\d\d(?:\.\d+)? ?(?:[+-]\d|Z|[A-Z]{3})/.test(text);
  const isDated = chosen.some(({ part }) => isOneOf(part, 'stamp', 'date', 'day', 'dayOfYear'));
  const hasTwelveHours = !/[ap]\.?m/i.test(text) && !/(?<![\d:])(?:1[3-9]|2\d|00):/.test(text);
  return [hasTwelveHours && half, isDated && !hasZone && zone].filter((column) => typeof column === 'object');
}

/** An hour beside a full stamp only repeats it, but one beside a date tells more. */
function addsTo(time: RowTime, { part, example }: TimeColumn): boolean {
  const isOfDate = isOneOf(part, 'date', 'year', 'month', 'day', 'dayOfYear');
  const { finest, hasDate, isNumber } = time;
  if (isNumber) return part === 'date' || (timeNameRank(time.columns[0]) < 2 && part !== 'stamp');
  if (isOfDate || part === 'stamp') return !hasDate || (part === 'stamp' && finest >= SECONDS_IN_PART.day!);
  if (part === 'zone') return hasDate && finest < SECONDS_IN_PART.day! && !isZone(example);
  if (part === 'half') return false;
  if (part === 'clock' || part === 'period') return finest >= SECONDS_IN_PART.hour!;
  return SECONDS_IN_PART[part!]! < finest;
}

function isOneOf(part: Part | undefined, ...parts: Part[]): boolean {
  return parts.includes(part!);
}
