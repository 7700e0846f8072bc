import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { InputError, messageOf } from '../../protocol/errors.js';
import { decodeText } from '../../tables/decode.js';
import { RESULT_FORMAT_VERSION } from '../summary.js';

const end = z.object({ model: z.string(), port: z.string() });

const port = end.extend({
  column: z.string(),
  type: z.string().optional(),
  unit: z.string().optional(),
  continuous: z.boolean().optional(),
});

/** The part of run.json that a report shows. JSON has null for an infinite time. */
const run = z.object({
  status: z.enum(['running', 'done', 'failed', 'interrupted']),
  error: z.string().optional(),
  title: z.string().optional(),
  source: z.string().optional(),
  format: z.enum(['events', 'table', 'parquet']),
  start: z.number(),
  stop: z.number().nullable(),
  timeReached: z.number().nullable(),
  calendar: z.object({ start: z.string().optional(), timeZone: z.string().optional() }).optional(),
  seed: z.number(),
  coupling: z.object({ method: z.string(), tolerance: z.number().optional() }).optional(),
  counts: z.object({ internalEvents: z.number(), externalEvents: z.number(), recordedEvents: z.number() }),
  versions: z.object({ simgate: z.string() }),
  models: z.array(
    z.object({
      name: z.string(),
      plugin: z.string(),
      host: z.string().optional(),
      internalEvents: z.number(),
      externalEvents: z.number(),
    }),
  ),
  links: z.array(z.object({ from: end, to: end, delay: z.number().nullable(), couplingError: z.number().optional() })),
  recorded: z.array(port),
  warnings: z.array(z.object({ model: z.string().optional(), message: z.string() })),
  timings: z.object({ setup: z.number(), run: z.number(), models: z.record(z.string(), z.number()) }),
});

export type ReportedRun = z.output<typeof run>;
export type ReportedPort = z.output<typeof port>;

export function readSummary(folder: string): ReportedRun {
  const path = join(folder, 'run.json');
  const hint = 'Give the folder that "simgate run --out FOLDER" wrote.';
  if (!existsSync(path)) throw new InputError(`there is no ${path}`, { hint });
  let json: { formatVersion?: unknown } | null;
  try {
    json = JSON.parse(decodeText(readFileSync(path))) as typeof json;
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${messageOf(error)}`, { hint });
  }
  if (Number(json?.formatVersion) > RESULT_FORMAT_VERSION) {
    throw new InputError(`${path} has format version ${String(json?.formatVersion)}, newer than this simgate reads`, {
      hint: 'Update simgate.',
    });
  }
  const result = run.safeParse(json);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new InputError(`${path} is not the summary of a run: "${issue.path.join('.')}" is missing or wrong`, { hint });
}
