import * as z from 'zod';
import { DATE_PATTERN, parseMoment, timeZone } from '../calendar/index.js';
import { DURATION_PATTERN, parseDuration } from '../protocol/time.js';
import { below, type Origin } from './origin.js';

const EXPECTED =
  'expected a time: seconds, a number with a unit (ns, us, ms, s, min, h, d) such as 10ms, or a date such as 2025-06-21 00:00';

/** Seconds as a number, or a date as text. */
const timeOrDate = z
  .union(
    [z.number(), z.string().regex(new RegExp(`${DURATION_PATTERN.source}|${DATE_PATTERN.source}`), EXPECTED)],
    EXPECTED,
  )
  .transform((given) => (typeof given === 'string' ? (parseDuration(given) ?? given) : given))
  .refine((given) => typeof given === 'number' || parseMoment(given), EXPECTED);

/** The keys of a scenario that say when it runs. */
export const timeKeys = {
  start: timeOrDate.optional().describe('A time, or the date that is simulated time 0.'),
  stop: timeOrDate.optional().describe('A time, or a date if start is one. Events at this time are processed.'),
  timeZone: timeZone.optional().describe('For dates that state no offset, such as Europe/Paris or UTC+1.'),
};

interface Setting<T> {
  value: T;
  origin: Origin;
}

export interface TimeSettings {
  start?: Setting<number>;
  /** The date of time 0. It outlasts a later `start` in seconds, so that `--start 6h` begins six hours after it. */
  date?: Setting<string>;
  stop?: Setting<number | string>;
  timeZone?: Setting<string>;
}

/** Only what is given, so that it can be laid over what is inherited. */
export function timeSettings(given: z.output<z.ZodObject<typeof timeKeys>>, origin: Origin): TimeSettings {
  const { start, stop, timeZone } = given;
  const setting = <T>(key: string, value: T): Setting<T> => ({ value, origin: below(origin, key) });
  return {
    ...(start !== undefined && { start: setting('start', typeof start === 'number' ? start : 0) }),
    ...(typeof start === 'string' && { date: setting('start', start) }),
    ...(stop !== undefined && { stop: setting('stop', stop) }),
    ...(timeZone !== undefined && { timeZone: setting('timeZone', timeZone) }),
  };
}
