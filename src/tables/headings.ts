export interface Column {
  /** Its place in a row, from 0. */
  index: number;
  /** The heading without its unit. */
  name: string;
  heading: string;
  unit?: string;
  /** Where the format has a mark for no value: that number, and any above it. */
  missingFrom?: number;
  /** Where a row stands for an interval: this column has the value at its end, not the mean over it. */
  isAtEnd?: boolean;
}

const UNIT_IN_BRACKETS = /^(.*\S)\s*\[([^[\]]*)\]\s*(?:\([^()]*\))?$/;
const UNIT_IN_PARENTHESES = /^([^()]*[^\s()])\s*\((.*)\)$/;
/** u[1], a[1,2], In1(2) and der(x) are the names of FMI variables. */
const VARIABLE = /\S\[[\d,\s]+\]$|\([\d,\s]+\)$|^(?:der|pre|previous)\(/;

const TIME_WORD = 'time|t|time ?stamp|date ?time|zeit|zeitstempel|uhrzeit|temps|heure|tiempo|tempo|tijd|tid|时间|時間';
const TIME_NAME = new RegExp(`^(?:(?:sim|simulation|elapsed|local) ?)?(?:${TIME_WORD})(?: (?:in )?(\\S+))?$`, 'i');
const DATE_NAME = /(?:^|[_ ])(?:date|datum|fecha|日期|日付)$/i;
const UNIT_NAME = /^(?:sec(?:ond)?|minute|hour|day)s?$/i;
const TIME_REMARK = /^(?:utc|gmt|local|hhmm(?:ss)?|[a-z]+:[a-z:.]+)$/i;
const TIME_SUFFIX = /^(?:[mun]?s|secs?|min|h|hr|d|(?:second|minute|hour|day)s?)$/i;

export function toColumn(heading: string, index: number): Column {
  // Spreadsheets, and our own results, guard a name that looks like a formula with an apostrophe.
  heading = heading.replace(/^'(?=[=+\-@'])/, '').replace(/\s+/g, ' ');
  const match = VARIABLE.test(heading) ? null : (UNIT_IN_BRACKETS.exec(heading) ?? UNIT_IN_PARENTHESES.exec(heading));
  return { index, heading, name: match?.[1] ?? heading, unit: match ? unitOf(match[2]) : undefined };
}

export function unitOf(cell: string): string | undefined {
  const unit = cell.replace(/^\[(.*)\]$|^\(([^()]*)\)$/, '$1$2').trim();
  return unit === '' || unit === '-' ? undefined : unit;
}

/** By its exact heading or name, or else by the only one that differs in letter case alone. */
export function columnFinder(columns: readonly Column[]): (name: string) => Column | undefined {
  const exact = new Map<string, Column>();
  const loose = new Map<string, Column | undefined>();
  for (const column of columns) {
    for (const key of [column.name, column.heading]) {
      if (!exact.has(key)) exact.set(key, column);
      const folded = key.toLowerCase();
      loose.set(folded, loose.has(folded) && loose.get(folded) !== column ? undefined : column);
    }
  }
  return (name) => exact.get(name.normalize()) ?? loose.get(name.normalize().toLowerCase());
}

export function isDateName(column: Column): boolean {
  return DATE_NAME.test(column.name);
}

/** How surely the heading names the time column: 0 is not at all. */
export function timeNameRank(column: Column): number {
  const match = TIME_NAME.exec(spaced(column.name));
  const isTime = match && (!match[1] || TIME_SUFFIX.test(match[1]) || TIME_REMARK.test(match[1]));
  // T is as often a temperature.
  if (isTime && /^t\b/i.test(match[0])) return match[0].startsWith('t') || column.index === 0 ? 2 : 0;
  if (isTime) return 4;
  if (isDateName(column)) return 3;
  return UNIT_NAME.test(column.name) ? 1 : 0;
}

/** The unit in headings such as time_ms, Time/s and hours. */
export function unitInTimeName({ name }: Column): string | undefined {
  const suffix = UNIT_NAME.test(name) ? name : TIME_NAME.exec(spaced(name))?.[1];
  return suffix && TIME_SUFFIX.test(suffix) ? suffix.toLowerCase() : undefined;
}

function spaced(name: string): string {
  return name.replace(/[\s_/,-]+/g, ' ');
}
