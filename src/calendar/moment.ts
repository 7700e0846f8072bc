import { formatOffset, HOUR, parseOffset } from './zone.js';

/** A date and a time of day. */
export interface Moment {
  /** The clock's reading, in whole seconds since 1970. */
  wall: number;
  /** Kept apart, so that the difference of two moments keeps its decimals. */
  fraction: number;
  /** Wall time minus UTC, if that is known. */
  offset?: number;
}

export const DATE_PATTERN =
  /^(\d{4})-(\d\d?)-(\d\d?)(?:(?:T| +)(\d\d?):([0-5]\d)(?::([0-5]\d)(\.\d+)?)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$/;

/** 2025-06-21, 2025-06-21 12:00 or 2025-06-21T12:00:00.5+02:00; undefined for other text and for February 30. */
export function parseMoment(text: string): Moment | undefined {
  const match = DATE_PATTERN.exec(text);
  if (!match) return undefined;
  const [year, month, day, hour, minute, second, fraction] = match.slice(1, 8).map((part) => Number(part ?? 0));
  const midnight = midnightOf(year, month, day);
  const clock = hour * HOUR + minute * 60 + second;
  const offset = match[8] === undefined ? undefined : (parseOffset(match[8]) ?? NaN);
  if (midnight === undefined || clock > 24 * HOUR || Number.isNaN(offset)) return undefined;
  return { wall: midnight + clock, fraction, offset };
}

export function formatMoment({ wall, fraction, offset }: Moment): string {
  const decimals = fraction.toFixed(9).replace(/^0|\.?0+$/g, '');
  return (
    new Date(wall * 1000).toISOString().slice(0, 19) + decimals + (offset === undefined ? '' : formatOffset(offset))
  );
}

/** The wall time at which a day begins; undefined if there is no such day. */
export function midnightOf(year: number, month: number, day: number): number | undefined {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 1000 : undefined;
}

/** A moment with no offset counts as UTC. */
export function secondsBetween(from: Moment, to: Moment): number {
  return to.wall - (to.offset ?? 0) - (from.wall - (from.offset ?? 0)) + (to.fraction - from.fraction);
}
