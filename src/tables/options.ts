import { z } from 'zod';
import { duration, positiveDuration } from '../protocol/schemas.js';
import { isEncoding } from './decode.js';

/** The keys that settle what a file leaves open. Spread them into a plugin's schema. */
export const tableOptions = {
  encoding: z.string().refine(isEncoding, 'expected an encoding such as windows-1250, gbk or shift_jis').optional(),
  delimiter: z.string().length(1).optional(),
  decimal: z.enum(['.', ',']).optional(),
  dateOrder: z.enum(['dmy', 'mdy', 'ymd']).optional(),
  headerLine: z.int().positive().optional(),
  timeColumn: z.string().optional(),
  /** For a time column that states no unit. */
  timeUnit: positiveDuration.optional(),
  /** The moment of the table that is simulated time 0: a time, a date-time stamp, or 'first'. */
  timeOrigin: z.union([duration, z.string()]).optional(),
  /** The marks that stand for no value, in place of the usual ones. */
  missing: z.array(z.union([z.string(), z.number()])).optional(),
};

export type TableOptions = z.output<z.ZodObject<typeof tableOptions>> & { warn?(message: string): void };
