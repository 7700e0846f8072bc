import * as z from 'zod';
import { positiveDuration } from '../../src/protocol/schemas.js';
import { CELL_TYPES, tableOptions } from '../../src/tables/index.js';

const port = z.strictObject({
  /** The column's name, if it is not the port's. */
  column: z.string().optional(),
  unit: z.string().optional(),
  type: z.enum(CELL_TYPES).optional(),
  interpolate: z.boolean().optional(),
});

export const csvOptions = z
  .strictObject({
    file: z.string(),
    ...tableOptions,
    columns: z.record(z.string(), port.nullable()).optional(),
    /** For every column of numbers. */
    interpolate: z.boolean().optional(),
    /** Interpolated ports also emit at this period, for receivers that take plain numbers. */
    step: positiveDuration.optional(),
  })
  // The host reads this key, as for every model.
  .omit({ timeUnit: true });

export type CsvOptions = z.output<typeof csvOptions>;
