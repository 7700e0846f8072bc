import { join } from 'node:path';
import { reserveStandardOutput } from '../platform/addon.js';
import { InputError } from '../protocol/errors.js';
import { parseDuration } from '../protocol/time.js';
import { WriteError } from '../results/byte-writer.js';
import { resultFile } from '../results/folder.js';
import type { ResultFormat, RunSummary } from '../results/summary.js';
import { Interruption } from '../run/cancellation.js';
import { runToEnd } from '../run/launch.js';
import { planRun } from '../run/planning.js';
import { summaryOf, type Results } from '../run/results.js';
import type { NatsOptions } from '../transport/nats/options.js';
import { INTERRUPTED } from './exit.js';
import { numberOf, overridesOf } from './overrides.js';
import type { ScenarioFlags } from './scenario-flags.js';
import { Terminal } from './terminal.js';

export interface RunFlags extends ScenarioFlags {
  out?: string;
  format?: ResultFormat;
  report?: boolean;
  workers?: string;
  realtime?: string;
  live?: boolean;
  livePort?: string;
  nats?: string;
  host?: string;
  runId?: string;
  natsCreds?: string;
  natsCa?: string;
  natsCert?: string;
  natsKey?: string;
  hostTimeout?: string;
}

export async function runAction(file: string, flags: RunFlags): Promise<void> {
  const { out, format, report, quiet = false } = flags;
  const options = {
    ...overridesOf(flags),
    out,
    format,
    report,
    workers: numberOf(flags.workers, 'workers'),
    realtime: numberOf(flags.realtime, 'realtime'),
    live: numberOf(flags.livePort, 'live-port') ?? flags.live,
    nats: natsOf(flags),
  };
  // Rows on the same screen would tear the bar.
  const terminal = new Terminal(quiet, out !== undefined || !process.stdout.isTTY);
  const descriptor = out === undefined ? await reserveStandardOutput((line) => terminal.note(line)) : undefined;
  try {
    const context = terminal.attend({ ...options, descriptor });
    const results = await runToEnd(context, planRun(context, file)).finally(() => terminal.clearProgress());
    const summary = summaryOf(results);
    if (summary.status === 'interrupted') process.exitCode = INTERRUPTED;
    if (out !== undefined || options.nats || summary.status === 'interrupted')
      terminal.note(describe(summary, results, out));
  } catch (error) {
    if (error instanceof Interruption) process.exitCode = INTERRUPTED;
    else if (!(error instanceof WriteError && error.isClosedPipe)) throw error;
  }
}

function natsOf({
  nats,
  host,
  runId,
  natsCreds,
  natsCa,
  natsCert,
  natsKey,
  hostTimeout,
}: RunFlags): NatsOptions | undefined {
  if ([nats, host, runId, natsCreds, natsCa, natsCert, natsKey, hostTimeout].every((flag) => flag === undefined))
    return undefined;
  if (!nats || !host || !runId) {
    throw new InputError('--nats, --host and --run-id go together, and the other flags for machines need them', {
      hint: 'With none of them, the whole scenario runs here.',
    });
  }
  const seconds = hostTimeout === undefined ? undefined : (parseDuration(hostTimeout) ?? 0);
  if (seconds !== undefined && seconds < 1)
    throw new InputError(`--host-timeout: expected a time of 1 s or more, found "${hostTimeout}"`);
  return { url: nats, host, runId, creds: natsCreds, ca: natsCa, cert: natsCert, key: natsKey, hostTimeout: seconds };
}

function describe(
  { status, timeReached, counts, timings, format }: RunSummary,
  { reason, resultsElsewhere }: Results,
  out: string | undefined,
): string {
  const where = reason instanceof Interruption && reason.where ? ` on ${reason.where}` : '';
  const results = resultsElsewhere
    ? `the results are on ${resultsElsewhere}`
    : `${counts.recordedEvents} events${out === undefined ? '' : ` in ${join(out, resultFile(format))}`}`;
  return `${status}${where} at ${timeReached} s: ${results} (${(timings.setup + timings.run).toFixed(2)} s of wall-clock time)`;
}
