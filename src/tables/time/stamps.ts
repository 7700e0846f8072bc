import { DAY, findZone, HOUR, midnightOf } from '../../calendar/index.js';
import { offsetsNamed } from './zone-names.js';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** A date, a time of day or both, as a cell has them. */
export interface Stamp {
  /** The wall time of its midnight. */
  date?: number;
  /** Then the date lies in `ANY_LEAP_YEAR`. */
  lacksYear?: boolean;
  /** Whole seconds since midnight. */
  clock: number;
  fraction: number;
  /** An offset, an abbreviation or a region. */
  zone?: string;
}

export const DATE_ORDERS: readonly DateOrder[] = ['dmy', 'mdy', 'ymd'];

const MONTHS = ['jan', 'feb', 'mar|mär|mrz', 'apr', 'may|mai', 'jun', 'jul', 'aug', 'sep', 'oct|okt', 'nov', 'dec|dez'];
const MONTH_NAME = `(?:${MONTHS.join('|')})[a-z]*`;
const PART = `(\\d{1,4}|${MONTH_NAME})`;
const GAP = '(?:[-/年月]|[.,]? |\\.)';
const DATE = new RegExp(`^(?:[a-z]{2,9}[.,]? )??${PART}${GAP}${PART}${GAP}(\\d{1,4})(?![\\d:])[.日]?`, 'i');
const DATE_WITHOUT_YEAR = /^(\d\d?)\/(\d\d?)(?= +\d\d?:)/;
/** As ISO 8601 leaves the year out. */
const MONTH_AND_DAY = new RegExp(`^--${PART}-(\\d\\d?)(?![\\d:])`, 'i');
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:[T:_ ]?(\d\d)(\d\d)?(\d\d)?(Z)?)?$/;
const CLOCK = /^(\d+):(\d\d)(?::(\d\d))?(?:[.,](\d+))?\s?([ap]\.?m\.?(?![a-z]))? ?(.+)?$/i;
/** As Python and pandas write a duration. */
const DAYS_AND_CLOCK = /^(\d+) days?,? (.*)/;
const ANY_LEAP_YEAR = '2000';

/** Undefined if the cell is no stamp, or none in this order. A year in front or a month's name tells the order. */
export function parseStamp(cell: string, order: DateOrder): Stamp | undefined {
  const compact = COMPACT.exec(cell);
  if (compact) {
    const [, year, month, day, hour = '00', minute = '00', second = '00', zone = ''] = compact;
    return parseStamp(`${year}-${month}-${day} ${hour}:${minute}:${second}${zone}`, order);
  }
  const match = DATE.exec(cell) ?? DATE_WITHOUT_YEAR.exec(cell) ?? MONTH_AND_DAY.exec(cell);
  if (!match) return parseElapsed(cell);
  // 1.234.567 and 1 2 3 are numbers.
  if (match[2].length > 2 && Number(match[2]) >= 0) return undefined;
  if (/^\d+ \d/.test(cell)) return undefined;
  const date = parseDate(match[1], match[2], match[3] ?? ANY_LEAP_YEAR, cell[0] === '-' ? 'mdy' : order);
  const rest = cell.slice(match[0].length).replace(/^(?:[T_]|,? +)/, '');
  const stamp: Stamp | undefined = rest === '' ? { clock: 0, fraction: 0 } : parseClock(rest, true);
  if (date === undefined || !stamp) return undefined;
  stamp.date = date;
  stamp.lacksYear = match[3] === undefined;
  return stamp;
}

export function isStamp(cell: string): boolean {
  return DATE_ORDERS.some((order) => parseStamp(cell, order));
}

export function hasDate(cell: string): boolean {
  return DATE_ORDERS.some((order) => parseStamp(cell, order)?.date !== undefined);
}

export function isZone(text: string): boolean {
  return offsetsNamed(text) !== undefined || (/^[a-z]+\/[a-z]/i.test(text) && findZone(text) !== undefined);
}

/** A time of day, or a duration written like one. */
function parseElapsed(cell: string): Stamp | undefined {
  const [, days = 0, rest = cell] = DAYS_AND_CLOCK.exec(cell) ?? [];
  const stamp = parseClock(rest, false);
  if (stamp) stamp.clock += Number(days) * DAY;
  return stamp;
}

function parseDate(first: string, second: string, third: string, order: DateOrder): number | undefined {
  if (Number.isNaN(Number(first))) order = 'mdy';
  else if (first.length === 4) order = 'ymd';
  else if (Number.isNaN(Number(second))) order = 'dmy';
  const parts = [first, second, third];
  const [yearText, monthText, dayText] = ['y', 'm', 'd'].map((letter) => parts[order.indexOf(letter)]);
  if (yearText.length !== 2 && yearText.length !== 4) return undefined;
  const century = yearText.length === 4 ? 0 : Number(yearText) < 70 ? 2000 : 1900;
  const month = Number(monthText) || MONTHS.findIndex((name) => name.includes(monthText.slice(0, 3).toLowerCase())) + 1;
  return midnightOf(century + Number(yearText), month, Number(dayText));
}

function parseClock(text: string, followsDate: boolean): Stamp | undefined {
  const match = CLOCK.exec(text);
  if (!match) return undefined;
  const [, first, second, third, decimals, half, zone] = match;
  // A stopwatch's 01:30.5 is minutes and seconds.
  const parts = decimals && !third && !followsDate ? [0, first, second] : [first, second, third ?? 0];
  const [hour, minute, seconds] = parts.map(Number);
  if (Number(second) > 59 || seconds > 60 || (followsDate && hour > 24) || (half && hour > 12)) return undefined;
  if (zone !== undefined && !isZone(zone)) return undefined;
  const hours = half ? (hour % 12) + (/^p/i.test(half) ? 12 : 0) : hour;
  return { clock: hours * HOUR + minute * 60 + seconds, fraction: Number(`0.${decimals ?? 0}`), zone };
}
