import { appendFileSync, mkdirSync } from 'node:fs';
import type { PlannedRun } from './design.js';
import type { Outcome, SweepFolder } from './folder.js';
import type { Job } from './job.js';
import type { Study } from './study.js';
import { Worker } from './worker.js';

const LONGEST_TIMER = 2 ** 31 - 1;

export interface PoolSettings {
  folder: SweepFolder;
  study: Study;
  jobs: number;
  /** Wall-clock seconds for one run. */
  timeout: number | undefined;
  signal: AbortSignal;
  jobOf(run: PlannedRun): Job;
  onOutcome(run: PlannedRun, outcome: Outcome): void;
}

/** Does the runs on `jobs` worker processes, each of which takes the next run as it becomes free. */
export async function performRuns(runs: readonly PlannedRun[], settings: PoolSettings): Promise<void> {
  const { folder, study, jobs, signal } = settings;
  const workers = new Set<Worker>();
  const interrupt = (): void => workers.forEach((worker) => worker.interrupt());
  let next = 0;
  const hasWork = (): boolean => next < runs.length && !signal.aborted;
  const work = async (): Promise<void> => {
    while (hasWork()) {
      const worker = new Worker(study.directory);
      workers.add(worker);
      try {
        while (hasWork() && worker.isReusable) {
          const run = runs[next++];
          const outcome = await perform(run, worker, settings);
          folder.writeOutcome(study, run, outcome);
          settings.onOutcome(run, outcome);
        }
      } catch (error) {
        // The sweep's own files cannot be written, so further runs would be lost.
        next = runs.length;
        throw error;
      } finally {
        await worker.close();
        workers.delete(worker);
      }
    }
  };
  signal.addEventListener('abort', interrupt);
  const results = await Promise.allSettled(Array.from({ length: Math.min(jobs, runs.length) }, work));
  signal.removeEventListener('abort', interrupt);
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

async function perform(run: PlannedRun, worker: Worker, settings: PoolSettings): Promise<Outcome> {
  const { folder, timeout, signal } = settings;
  const { scenario, options } = settings.jobOf(run);
  const out = folder.file(run.run);
  folder.clearRun(run.run);
  mkdirSync(out, { recursive: true });
  const log = (bytes: Buffer): void => {
    try {
      appendFileSync(folder.file(run.run, 'log.txt'), bytes);
    } catch {
      // The run tells of a full disk itself.
    }
  };
  const timer = timeout && setTimeout(() => worker.interrupt(), Math.min(1000 * timeout, LONGEST_TIMER));
  const outcome = await worker.perform({ scenario, options: { ...options, out } }, log);
  clearTimeout(timer);
  if (outcome.status !== 'interrupted' || signal.aborted) return outcome;
  const error = timeout ? `it did not end within --run-timeout, ${timeout} s` : 'its process was told to end';
  return { ...outcome, status: 'failed', error };
}
