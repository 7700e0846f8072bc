// Clocks for times that hold no date.
import { parseMoment } from '../../calendar/index.js';
import { InputError } from '../../protocol/errors.js';
import { parseDuration } from '../../protocol/time.js';
import { secondsIn } from '../../units/index.js';
import { unitInTimeName, type Column } from '../headings.js';
import { parseNumber, type DecimalMark } from '../numbers.js';
import type { Reading } from '../options.js';
import { quote } from '../problem.js';
import type { TableRecord } from '../splitter.js';
import type { Clock, ReadTime } from './clock.js';
import { ZONE_HINT } from './local-time.js';
import { parseOrigin, utcOf } from './origin.js';
import type { RowTime } from './row-time.js';
import type { Stamp } from './stamps.js';

/** For times such as 08:30. */
export function undatedClock(
  time: RowTime,
  parse: (cell: string) => Stamp | undefined,
  first: TableRecord,
  { timeOrigin = 0 }: Reading,
): Clock {
  const since = ({ clock, fraction }: Stamp, { cells }: TableRecord): number | undefined => {
    const stamp = parse(time.text(cells));
    if (!stamp || stamp.date !== undefined) return undefined;
    return finite(stamp.clock + time.added(cells) + time.counted(cells) - clock + (stamp.fraction - fraction));
  };
  let origin: Stamp = { clock: 0, fraction: 0 };
  if (typeof timeOrigin === 'number') origin.fraction = timeOrigin;
  else if (timeOrigin !== 'first') origin = parseOrigin(timeOrigin, 'ymd');
  else
    origin = {
      ...parse(time.text(first.cells))!,
      clock: parse(time.text(first.cells))!.clock + time.added(first.cells) + time.counted(first.cells),
    };
  if (origin.date !== undefined) throw new InputError('the timeOrigin is a date, but the times have none');
  return { passes: () => [(record) => since(origin, record)] };
}

export function numberClock(
  time: RowTime,
  { unit, decimal, first }: { unit: number; decimal: DecimalMark; first: TableRecord },
  reading: Reading,
): Clock {
  const secondsOf = ({ cells }: TableRecord): number => {
    const cell = time.text(cells);
    const number = parseNumber(cell, decimal);
    return (
      (number === undefined ? (parseDuration(cell) ?? NaN) : number * unit) + time.added(cells) + time.counted(cells)
    );
  };
  const origin = originOfNumbers(secondsOf(first) || 0, reading);
  // Beside seconds since 1970, a double has no room for more than microseconds.
  const isFar = Math.abs(origin) > 1e8;
  const read: ReadTime = (record) => {
    const seconds = secondsOf(record) - origin;
    return finite(isFar ? Math.round(seconds * 1e6) / 1e6 : seconds);
  };
  return { passes: () => [read] };
}

/** The seconds in the unit of a time column of numbers, if the heading or an option says so. */
export function statedUnit(column: Column, { timeUnit, warn }: Reading): number | undefined {
  const text = column.unit ?? unitInTimeName(column);
  if (text === undefined || /^(?:utc|gmt|unix|epoch)$/i.test(text)) return timeUnit;
  const seconds = secondsIn(text) ?? secondsIn(text.toLowerCase());
  if (seconds === undefined) {
    const message = `the time column ${quote(column.heading)} is in ${quote(text)}, which is no unit of time`;
    throw new InputError(message, { hint: 'Correct the heading, or name the time column with the option timeColumn.' });
  }
  if (timeUnit !== undefined && timeUnit !== seconds) warn(`timeUnit has no effect, as the times are in ${text}`);
  return seconds;
}

function originOfNumbers(start: number, reading: Reading): number {
  const { timeOrigin, calendar, warn } = reading;
  if (typeof timeOrigin === 'number') return timeOrigin;
  if (timeOrigin === 'first') return start;
  if (timeOrigin !== undefined) return utcOf(parseOrigin(timeOrigin, 'ymd'), reading);
  if (calendar.start === undefined) return 0;
  const { wall, fraction, offset } = parseMoment(calendar.start)!;
  // Times nearer to the calendar's start than to 0 are seconds since 1970.
  if (wall < 1e8 || start < wall / 2) return 0;
  if (offset === undefined) warn(`the times count from 1970 in UTC, so took the start to be in UTC too; ${ZONE_HINT}`);
  return wall - (offset ?? 0) + fraction;
}

function finite(seconds: number): number | undefined {
  return Number.isFinite(seconds) ? seconds : undefined;
}
