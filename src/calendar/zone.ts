import { createRequire } from 'node:module';

export const HOUR = 3600;
export const DAY = 86400;

/** Instants are seconds since 1970 in UTC. A wall time is a clock's reading, counted as if that clock showed UTC. */
export interface Zone {
  readonly name: string;
  /** Wall time minus instant. */
  offsetAt(instant: number): number;
}

const OFFSET = /^(?:Z|UTC|GMT|(?:UTC|GMT)? ?([+−-])(\d\d?)(?::?([0-5]\d))?)$/i;

/** Seconds from Z, UTC, +01:00 or UTC-5; undefined for other text. */
export function parseOffset(text: string): number | undefined {
  const match = OFFSET.exec(text);
  if (!match) return undefined;
  const [, sign = '+', hours = 0, minutes = 0] = match;
  return Number(hours) > 14 ? undefined : (sign === '+' ? 1 : -1) * (Number(hours) * HOUR + Number(minutes) * 60);
}

export function formatOffset(offset: number): string {
  return (offset < 0 ? '-' : '+') + new Date(Math.abs(offset) * 1000).toISOString().slice(11, 16);
}

export function fixedZone(offset: number): Zone {
  return { name: `UTC${formatOffset(offset)}`, offsetAt: () => offset };
}

const regions = new Map<string, Zone | undefined>();

/** By region or offset. An abbreviation is none: CET may or may not mean summer time, and CST has three meanings. */
export function findZone(name: string): Zone | undefined {
  const offset = parseOffset(name);
  if (offset !== undefined) return fixedZone(offset);
  if (!name.includes('/')) return undefined;
  if (!regions.has(name)) {
    const { IANAZone } = createRequire(import.meta.url)('luxon') as typeof import('luxon');
    const rules = IANAZone.create(name);
    const offsetAt = (instant: number): number => Math.round(rules.offset(instant * 1000) * 60);
    regions.set(name, rules.isValid ? { name, offsetAt: rememberedByDay(offsetAt) } : undefined);
  }
  return regions.get(name);
}

/** The instants at which the zone's clocks show this: none in the hour that they skip, two in the one they repeat. */
export function instantsOf(wall: number, zone: Zone): number[] {
  const [before, after] = [zone.offsetAt(wall - DAY), zone.offsetAt(wall + DAY)];
  if (before === after) return [wall - before];
  return [before, after].filter((offset) => zone.offsetAt(wall - offset) === offset).map((offset) => wall - offset);
}

/** Asking the rules takes longer than reading a row of a table, and on most days the offset stays as it is. */
function rememberedByDay(offsetAt: Zone['offsetAt']): Zone['offsetAt'] {
  const atMidnight = new Map<number, number>();
  const onDay = (day: number): number => {
    if (!atMidnight.has(day)) atMidnight.set(day, offsetAt(day * DAY));
    return atMidnight.get(day)!;
  };
  return (instant) => {
    const day = Math.floor(instant / DAY);
    return onDay(day) === onDay(day + 1) ? onDay(day) : offsetAt(instant);
  };
}
