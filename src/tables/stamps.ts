export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** Seconds since 1970, in two parts so that the difference of two stamps keeps their decimals. */
export type Stamp = [whole: number, fraction: number];

export const DATE_ORDERS: readonly DateOrder[] = ['dmy', 'mdy', 'ymd'];

const MONTHS = ['jan', 'feb', 'mar|mär|mrz', 'apr', 'may|mai', 'jun', 'jul', 'aug', 'sep', 'oct|okt', 'nov', 'dec|dez'];
const MONTH_NAME = `(?:${MONTHS.join('|')})[a-z]*`;
const PART = `(\\d{1,4}|${MONTH_NAME})`;
const GAP = '(?:[-/年月]|[.,]? |\\.)';
const DATE = new RegExp(`^(?:[a-z]{2,9}[.,]? )??${PART}${GAP}${PART}${GAP}(\\d{1,4})(?![\\d:])[.日]?`, 'i');
const DATE_WITHOUT_YEAR = /^(\d\d?)\/(\d\d?)(?= +\d\d?:)/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:[T:_ ]?(\d\d)(\d\d)?(\d\d)?(Z)?)?$/;
const CLOCK = /^(\d+):(\d\d)(?::(\d\d))?(?:[.,](\d+))?\s?([ap]\.?m\.?)? ?(?:Z|UTC|GMT)?(?:([+-])(\d\d?):?(\d\d)?)?$/i;
/** As Python and pandas write a duration. */
const DAYS_AND_CLOCK = /^(\d+) days?,? (.*)/;
/** For dates with no year, as in typical-year weather data. It has no leap day. */
const TYPICAL_YEAR = '2001';

/**
 * A date, a time of day or both; undefined if the cell is none, or none in this order.
 * A four-digit year in front and a month's name tell the order themselves. Without a zone, there is no summer time.
 */
export function parseStamp(cell: string, order: DateOrder): Stamp | undefined {
  const compact = COMPACT.exec(cell);
  if (compact) {
    const [, year, month, day, hour = '00', minute = '00', second = '00'] = compact;
    return parseStamp(`${year}-${month}-${day} ${hour}:${minute}:${second}`, order);
  }
  const date = DATE.exec(cell) ?? DATE_WITHOUT_YEAR.exec(cell);
  if (!date) return parseElapsed(cell);
  // 1.234.567 and 1 2 3 are numbers.
  if (date[2].length > 2 && Number(date[2]) >= 0) return undefined;
  if (/^\d+ \d/.test(cell)) return undefined;
  const midnight = parseDate(date[1], date[2], date[3] ?? TYPICAL_YEAR, order);
  const rest = cell.slice(date[0].length).replace(/^(?:[T_]|,? +)/, '');
  const clock: Stamp | undefined = rest === '' ? [0, 0] : parseClock(rest, true);
  return midnight === undefined || !clock ? undefined : [midnight + clock[0], clock[1]];
}

export function isStamp(cell: string): boolean {
  return DATE_ORDERS.some((order) => parseStamp(cell, order));
}

/** A time of day, or a duration written like one. */
export function parseElapsed(cell: string): Stamp | undefined {
  const [, days = 0, rest = cell] = DAYS_AND_CLOCK.exec(cell) ?? [];
  const clock = parseClock(rest, false);
  return clock && [Number(days) * 86400 + clock[0], clock[1]];
}

export function secondsBetween(from: Stamp, to: Stamp): number {
  return to[0] - from[0] + (to[1] - from[1]);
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
  const date = new Date(Date.UTC(century + Number(yearText), month - 1, Number(dayText)));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === Number(dayText) ? date.getTime() / 1000 : undefined;
}

function parseClock(text: string, followsDate: boolean): Stamp | undefined {
  const match = CLOCK.exec(text);
  if (!match) return undefined;
  const [, first, second, third, decimals, half, sign, zoneHours = 0, zoneMinutes = 0] = match;
  // A stopwatch's 01:30.5 is minutes and seconds.
  const parts = decimals && !third && !followsDate ? [0, first, second] : [first, second, third ?? 0];
  const [hour, minute, seconds] = parts.map(Number);
  if (Number(second) > 59 || seconds > 60 || (followsDate && hour > 24) || (half && hour > 12)) return undefined;
  const hours = half ? (hour % 12) + (/^p/i.test(half) ? 12 : 0) : hour;
  const zone = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 3600 + Number(zoneMinutes) * 60);
  return [hours * 3600 + minute * 60 + seconds - zone, Number(`0.${decimals ?? 0}`)];
}
