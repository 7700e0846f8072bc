import { join } from 'node:path';
import { WriteError } from '../results/byte-writer.js';
import type { ResultFormat, RunSummary } from '../results/summary.js';
import { Interruption } from '../run/halt.js';
import { INTERRUPTED } from './exit.js';
import { overridesOf } from './overrides.js';
import type { ScenarioFlags } from './scenario-flags.js';
import { Terminal } from './terminal.js';

export interface RunFlags extends ScenarioFlags {
  out?: string;
  format?: ResultFormat;
}

export async function runAction(file: string, flags: RunFlags): Promise<void> {
  const { out, format, quiet = false } = flags;
  // Rows on the same screen would tear the bar.
  const terminal = new Terminal(quiet, out !== undefined || !process.stdout.isTTY);
  const descriptor = out === undefined ? 1 : undefined;
  try {
    const session = terminal.open(file, { ...overridesOf(flags), out, format, descriptor });
    const summary = await session.run().finally(() => terminal.clearProgress());
    if (summary.status === 'interrupted') process.exitCode = INTERRUPTED;
    if (out !== undefined || summary.status === 'interrupted') terminal.note(describe(summary, out));
  } catch (error) {
    if (error instanceof Interruption) process.exitCode = INTERRUPTED;
    else if (!(error instanceof WriteError && error.isClosedPipe)) throw error;
  }
}

function describe({ status, timeReached, counts, timings, format }: RunSummary, out: string | undefined): string {
  const where = out === undefined ? '' : ` in ${join(out, `${format}.csv`)}`;
  const took = (timings.setup + timings.run).toFixed(2);
  return `${status} at ${timeReached} s: ${counts.recordedEvents} events${where} (${took} s of wall-clock time)`;
}
