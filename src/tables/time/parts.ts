// Which part of a time a column holds, by its name and its first cell.
import { DAY, HOUR } from '../../calendar/index.js';
import { isDateName, type Column } from '../headings.js';
import { isNumber } from '../numbers.js';
import { mayBeSerial } from './serial.js';
import { hasDate, isStamp, isZone } from './stamps.js';

const NAMES = {
  year: /^(?:year|yr|yyyy|yy|jahr|année|año|anno)$/,
  month: /^(?:month|mo|mon|monat|mois|mes|mese)$/,
  day: /^(?:day|dy|dd|day of month|tag|jour|d[ií]a|giorno)$/,
  dayOfYear: /^(?:doy|day ?of ?year|julian day|j?yday)$/,
  hourEnding: /^(?:he|(?:hour|hr) ?end(?:ing)?)$/,
  hour: /^(?:hour|hr|hh|hb|stunde|heure|hora|ora|uur|hour of day|(?:hour|hr) ?(?:begin(?:ning)?|start(?:ing)?))$/,
  minute: /^(?:minute|minuto)$/,
  second: /^(?:second|sekunde|seconde|segundo)$/,
  millisecond: /^(?:ms|msecs?|millis?|milli ?sec(?:ond)?s?)$/,
  microsecond: /^(?:[uµ]s|[uµ]secs?|micros|micro ?sec(?:ond)?s?)$/,
  nanosecond: /^(?:ns|nsecs?|nanos|nano ?sec(?:ond)?s?)$/,
  /** One of a day's numbered periods, or a time that is not understood. */
  period:
    /^(?:(?:\S+ )?(?:period|interval|slot|hour|hr|stunde)(?: \S+)?|quarter(?: ?hour)?|half ?hour|time ?(?:slot|step|of day)|sp|mtu|ptu|isp|viertelstunde|time|zeit|uhrzeit|h)$/,
  zone: /^(?:tz(?: \S+)?|time ?zone|zeitzone|(?:utc|gmt) ?offset)$/,
};

/** Names that mean a part only right after the part before it: elsewhere Min is a minimum, and mm is rain. */
const FOLLOWERS: [before: Part, name: RegExp, part: Part][] = [
  ['year', /^(?:mm|m)$/, 'month'],
  ['month', /^d$/, 'day'],
  ['day', /^h$/, 'hour'],
  ['hour', /^(?:mins?|minutes|mm|mn|mi)$/, 'minute'],
  ['minute', /^(?:secs?|seconds|ss)$/, 'second'],
];

/** A `stamp` is a date with its time of day, and a `half` is AM or PM. */
export type Part = keyof typeof NAMES | 'stamp' | 'date' | 'clock' | 'half';

export const SECONDS_IN_PART: Partial<Record<Part, number>> = {
  ...{ day: DAY, dayOfYear: DAY, hour: HOUR, hourEnding: HOUR, minute: 60, second: 1 },
  ...{ millisecond: 1e-3, microsecond: 1e-6, nanosecond: 1e-9 },
};

/** By column index. */
export function partsOf(columns: readonly Column[], example: (column: Column) => string): (Part | undefined)[] {
  const parts: (Part | undefined)[] = [];
  for (const column of columns) parts.push(partInCell(example(column), column) ?? partInName(column, parts.at(-1)));
  return parts;
}

export function isHourEnding(column: Column): boolean {
  return NAMES.hourEnding.test(wordsOf(column));
}

function partInCell(cell: string, column: Column): Part | undefined {
  if (/^[ap]\.?m\.?$/i.test(cell)) return 'half';
  if (isDateName(column) && /^\d+$/.test(cell) && mayBeSerial(Number(cell))) return 'date';
  if (isNumber(cell)) return isStamp(cell) && /dat/i.test(column.name) ? datePart(cell) : undefined;
  if (isStamp(cell)) return hasDate(cell) ? datePart(cell) : 'clock';
  if (/^\d+(?::\d+)+$/.test(cell) && /[a-z]:[a-z]/i.test(`${column.name} ${column.unit}`)) return 'clock';
  // PST, WEST and Z may well be names of places.
  return /^(?:zone|offset)$/.test(wordsOf(column)) && cell.length > 1 && isZone(cell) ? 'zone' : undefined;
}

function datePart(cell: string): Part {
  return /:|^\d{8}[T_ ]?\d/.test(cell) ? 'stamp' : 'date';
}

function partInName(column: Column, before: Part | undefined): Part | undefined {
  const words = wordsOf(column);
  const follower = FOLLOWERS.find(([part, name]) => part === before && name.test(words));
  return follower?.[2] ?? (Object.keys(NAMES) as (keyof typeof NAMES)[]).find((part) => NAMES[part].test(words));
}

export function wordsOf({ name }: Column): string {
  return name
    .replace(/(?<=[a-z]{2})(?=[A-Z])|[\s_.-]+/g, ' ')
    .trim()
    .toLowerCase();
}
