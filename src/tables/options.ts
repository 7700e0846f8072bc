import * as z from 'zod';
import { timeZone } from '../calendar/index.js';
import type { Calendar } from '../protocol/calendar.js';
import { duration, positiveDuration } from '../protocol/schemas.js';
import { isEncoding } from './decode.js';

/** The keys that settle what a file leaves open. Spread them into a plugin's schema. */
export const tableOptions = {
  encoding: z.string().refine(isEncoding, 'expected an encoding such as windows-1250, gbk or shift_jis').optional(),
  delimiter: z.string().length(1).optional(),
  decimal: z.enum(['.', ',']).optional(),
  dateOrder: z.enum(['dmy', 'mdy', 'ymd']).optional(),
  headerLine: z.int().positive().optional(),
  /** The sheet of a workbook, by its name or its number from 1, or the matrix of a Modelica file. */
  table: z.union([z.string(), z.int().positive()], 'expected a name or a number').optional(),
  /** A list names all the columns that make up the time. */
  timeColumn: z.union([z.string(), z.array(z.string()).min(1)], 'expected a name or a list of names').optional(),
  /** For a time column that states no unit. */
  timeUnit: positiveDuration.optional(),
  /** The moment of the table that is simulated time 0: a time, a date-time stamp, or 'first'. */
  timeOrigin: z.union([duration, z.string()]).optional(),
  /** Each row holds the means over this long before its time, as a meter's does. */
  averagedOver: positiveDuration.optional(),
  /** For a table whose clock is not the scenario's. */
  timeZone: timeZone.optional(),
  /** The dates fit any year, whichever they state. */
  typicalYear: z.boolean().optional(),
  /** The marks that stand for no value, in place of the usual ones. */
  missing: z.array(z.union([z.string(), z.number()])).optional(),
};

export type TableOptions = z.output<z.ZodObject<typeof tableOptions>> & Partial<Surroundings>;

/** What a table needs to know of the run. */
interface Surroundings {
  calendar: Calendar;
  /** In seconds. A typical year is repeated to fill it. */
  span: { start: number; stop: number };
  warn(message: string): void;
}

export interface Reading extends Omit<TableOptions, keyof Surroundings>, Surroundings {
  /** The offset of the standard time in which a weather file is. It counts once the calendar has a zone. */
  siteOffset?: number;
}
