import { columnFinder, isDateName, timeNameRank, type Column } from './headings.js';
import { isNumber } from './numbers.js';
import type { TableOptions } from './options.js';
import { isStamp } from './stamps.js';

/** Where a row has its time. */
export interface TimeColumns {
  /** Several where the date and the time of day stand apart. The first speaks for all. */
  columns: Column[];
  /** The column was taken for being the first, not for its name or its stamps. */
  isAssumed: boolean;
  /** A row's time as one text. */
  read(cells: readonly string[]): string;
}

const CALENDAR_NAMES = [
  /^(?:year|yr|jahr)$/i,
  /^(?:month|mo|monat)$/i,
  /^(?:day|dy|tag)$/i,
  /^(?:hour|hr|stunde)$/i,
  /^minute$/i,
  /^second$/i,
];

export function namedTimeColumn(columns: Column[], { timeColumn }: TableOptions): Column | undefined {
  if (timeColumn) return columnFinder(columns)(timeColumn);
  const best = columns.reduce((best, column) => (timeNameRank(column) > timeNameRank(best) ? column : best));
  return timeNameRank(best) > 0 ? best : undefined;
}

export function findTimeColumns(all: Column[], firstRow: readonly string[], options: TableOptions): TimeColumns {
  const example = (column: Column | undefined): string => cellIn(firstRow, column);
  const isClock = (column?: Column): boolean => /^\d\d?:\d\d/.test(example(column));
  const isDate = (column?: Column): boolean => isStamp(example(column)) && !example(column).includes(':');
  const [year, month, day, ...clockParts] = CALENDAR_NAMES.map((name) => all.find((column) => name.test(column.name)));

  const named = namedTimeColumn(all, options);
  const isSure = named && (options.timeColumn || timeNameRank(named) > 2);
  const stamped = all.find((column) => isStamp(example(column)) && !isNumber(example(column)));
  const time = (isSure ? named : (stamped ?? named)) ?? all[0];

  if (isClock(time) || (!isSure && !stamped)) {
    if (year && month && day) return joined([year, month, day], isClock(time) ? [time] : clockParts);
    const date = isClock(time) && [...all.filter(isDateName), all[time.index - 1]].find(isDate);
    if (date) return joined([date], [time]);
  } else if (isDate(time)) {
    const next = all[time.index + 1];
    if (isClock(next) || clockParts[0]) return joined([time], isClock(next) ? [next] : clockParts);
  }
  return { columns: [time], isAssumed: !named && !stamped, read: (cells) => cellIn(cells, time) };
}

/** `clock` is one column such as 12:30, or those of the hour, the minute and the second. */
function joined(date: Column[], clock: (Column | undefined)[]): TimeColumns {
  const read = (cells: readonly string[]): string => {
    const day = date.map((column) => cellIn(cells, column)).join('-');
    const parts = clock.map((column) => (column ? cellIn(cells, column).replace(/^\d(?!\d)/, '0$&') : '00'));
    return `${day} ${parts[0].includes(':') ? parts[0] : parts.join(':')}`;
  };
  return { columns: [...date, ...clock].filter((column) => column !== undefined), isAssumed: false, read };
}

function cellIn(cells: readonly string[], column: Column | undefined): string {
  return (column && cells[column.index]?.trim()) ?? '';
}
