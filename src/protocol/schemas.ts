import * as z from 'zod';
import { messageOf } from './errors.js';
import { DURATION_PATTERN, parseDuration } from './time.js';
import { copyAsWritten, type Value } from './values.js';

const NOT_A_TIME = 'expected a time: seconds, or a number with a unit (ns, us, ms, s, min, h, d) such as 10ms';

/** Seconds, written as a number or as text such as 10ms or 1d. */
export const duration = z
  .union([z.number(), z.string().regex(DURATION_PATTERN, NOT_A_TIME)], NOT_A_TIME)
  .transform((time) => (typeof time === 'number' ? time : (parseDuration(time) ?? NaN)))
  .refine(Number.isFinite, NOT_A_TIME);

export const positiveDuration = duration.refine((seconds) => seconds > 0, 'expected a time above 0');

export const nonNegativeDuration = duration.refine((seconds) => seconds >= 0, 'expected a time of 0 or more');

/** Anything that can travel on a link. */
export const value = z.unknown().transform((candidate, context): Value => {
  try {
    return copyAsWritten(candidate);
  } catch (error) {
    context.addIssue(candidate === undefined || candidate === null ? 'expected a value' : messageOf(error));
    return z.NEVER;
  }
});
