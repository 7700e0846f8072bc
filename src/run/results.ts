// The last phase: from a run that is over, for whatever reason, to its results.
import type { Instant } from '../kernel/instant.js';
import type { RunSummary, Tally } from '../results/summary.js';
import { Interruption } from './cancellation.js';
import type { RunContext } from './context.js';
import type { Models } from './models/models.js';
import type { PlacedPlan } from './planning.js';

export interface Results {
  /** Absent if the run was refused or interrupted before it had a plan, or if its input was bad. */
  readonly summary?: RunSummary;
  /** What ended the run before its stop: an error or an Interruption. */
  readonly reason: unknown;
  /** The title of the host that has the rows, if that is another. */
  readonly resultsElsewhere?: string;
}

/** Throws what made the run fail. */
export function summaryOf({ summary, reason }: Results): RunSummary {
  if (summary === undefined || statusAfter(reason) === 'failed') throw reason;
  return summary;
}

export function statusAfter(reason: unknown): RunSummary['status'] {
  return reason === undefined ? 'done' : reason instanceof Interruption ? 'interrupted' : 'failed';
}

/** What a host that has begun to simulate adds to its shutdown. */
interface Work {
  tally(): Tally;
  failedAt: Instant | undefined;
  finishRows(): void;
}

/** Leaves nothing running. Returns what all hosts have done. */
export async function shutDown(
  context: RunContext,
  { federation }: PlacedPlan,
  models: Models,
  work?: Work,
): Promise<Tally[]> {
  const { cancellation, options, log } = context;
  const closeModels = async (): Promise<void> => {
    const failure = await models.close();
    if (!failure) return;
    // To close a stepped run early is nothing unusual, and must not hide this.
    if (options.isStepped && cancellation.reason instanceof Interruption) log.warn(failure.message);
    cancellation.cancel(failure);
  };
  // A failure is told to the other hosts at once. Success is not, until closing has succeeded too.
  if (federation && !cancellation.isCancelled) await closeModels();
  const tallies = federation && (await federation.end(work?.tally(), work?.failedAt));
  // Rows before models: closing may take a while, and an impatient user may not wait for it.
  cancellation.attempt(() => work?.finishRows());
  await Promise.all([closeModels(), federation?.close()]);
  await context.close();
  return tallies ?? (work ? [work.tally()] : []);
}

/** Calls back if the process exits first, with the reason to give. Returns a function that withdraws this. */
export function onProcessExit({ cancellation }: RunContext, save: (reason: unknown) => void): () => void {
  const listener = (): void => save(cancellation.reason ?? new Error('the process exited in the middle of the run'));
  process.once('exit', listener);
  return () => void process.off('exit', listener);
}
