// Forms of a time that only the heading or the column as a whole can tell from others.
import { DAY, HOUR } from '../../calendar/index.js';
import { InputError } from '../../protocol/errors.js';
import { secondsIn } from '../../units/index.js';
import { unitInTimeName, type Column } from '../headings.js';
import { quote } from '../problem.js';
import type { DateOrder } from './stamps.js';

const FIELDS: [name: RegExp, seconds: number][] = [
  [/^(?:d+|days?)$/, DAY],
  [/^(?:h+|hrs?|hours?|std)$/, HOUR],
  [/^(?:mm?|mins?|minutes?|mi|nn)$/, 60],
  [/^(?:ss?|secs?|seconds?|sek)$/, 1],
  [/^(?:ms|msec|fff|sss)$/, 1e-3],
];

const CLOCK_FORMAT = /(?<![a-z])(?:d+|hh?|hrs?|hours?|std|mm?|mins?|minutes?)(?::[a-z]+)+/;
const FIELDS_OF_DIGITS = /^\d+(?::\d+)+(?:[.,]\d+)?$/;
const SPAN = /^(.*\d:\d\d(?::\d\d)?) [-–] .*\d:\d\d/;
const SHORT_SPAN = /^(\d\d?:\d\d)[-–]\d\d?:\d\d$/;

/** Rewrites a column's cells as h:mm:ss, if the heading or the time's unit says what their fields are. */
export function clockFormOf(column: Column, timeUnit: number | undefined): ((cell: string) => string) | undefined {
  const heading = `${column.name} ${column.unit ?? ''}`.toLowerCase();
  if (/(?<![a-z])hhmm(?:ss)?(?![a-z])/.test(heading) && !/yy/.test(heading)) {
    const digits = heading.includes('hhmmss') ? 6 : 4;
    return (cell) => (/^\d+$/.test(cell) ? cell.padStart(digits, '0').replace(/\d\d(?!$)/g, '$&:') : cell);
  }
  const fields = statedFields(heading, column) ?? fieldsInUnit(column, timeUnit);
  if (!fields) return undefined;
  return (cell) => {
    const numbers = FIELDS_OF_DIGITS.test(cell) ? cell.replace(',', '.').split(':').map(Number) : [];
    if (numbers.length !== fields.length) return cell;
    const seconds = numbers.reduce((sum, number, i) => sum + number * fields[i], 0);
    const [whole, decimals] = seconds.toFixed(9).split('.');
    return `${Math.floor(Number(whole) / HOUR)}:${new Date(Number(whole) * 1000).toISOString().slice(14, 19)}.${decimals}`;
  };
}

/** Whether the times are a stopwatch's, as opposed to times of day; undefined if the heading leaves that open. */
export function isDuration({ name, unit = '' }: Column): boolean | undefined {
  if (/elapsed|duration|run ?time|laufzeit|dauer|^sim|(?<![a-z:])(?:mm?|min):s/i.test(`${name} ${unit}`)) return true;
  return /of.day|clock|local|uhrzeit|heure|hora|hour/i.test(name) ? false : undefined;
}

/** The order in a heading such as "Date (MM/DD/YYYY)". */
export function dateOrderOf({ name, unit }: Column): DateOrder | undefined {
  const heading = `${name} ${unit ?? ''}`;
  if (/yy\W?mm\W?dd/i.test(heading)) return 'ymd';
  if (/mm?\W?dd?\W?yy/i.test(heading)) return 'mdy';
  return /dd?\W?mm?\W?yy/i.test(heading) ? 'dmy' : undefined;
}

/** A row for "00:00 - 00:15" holds from the first of the two. */
export function startOfSpan(cell: string): string {
  return (SPAN.exec(cell) ?? SHORT_SPAN.exec(cell))?.[1] ?? cell;
}

function statedFields(heading: string, column: Column): number[] | undefined {
  const format = CLOCK_FORMAT.exec(heading)?.[0];
  return format?.split(':').map((name) => {
    const field = FIELDS.find(([pattern]) => pattern.test(name));
    if (field) return field[1];
    if (/^s+z$/.test(name)) return 1;
    throw new InputError(`the form ${quote(format)} of the time column ${quote(column.heading)} is not known`, {
      hint: 'Write the times as hh:mm:ss.sss, or as numbers.',
    });
  });
}

function fieldsInUnit(column: Column, timeUnit: number | undefined): number[] | undefined {
  const text = column.unit ?? unitInTimeName(column);
  const unit = text === undefined ? timeUnit : secondsIn(text);
  return unit === HOUR ? [HOUR, 60] : unit === 60 || unit === 1 ? [60, 1] : undefined;
}
