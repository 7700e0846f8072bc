import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { lockFolder } from '../../platform/folder-lock.js';
import { STOP_SIGNALS } from '../../platform/system.js';
import { InputError } from '../../protocol/errors.js';
import { parseDuration } from '../../protocol/time.js';
import { claim } from '../../sweep/claim.js';
import { shardOf, type PlannedRun } from '../../sweep/design.js';
import type { Outcome } from '../../sweep/folder.js';
import { performRuns } from '../../sweep/pool.js';
import { readOutcomes, runsTable, writeRunsTable } from '../../sweep/runs-table.js';
import { BAD_INPUT, FAILED, INTERRUPTED } from '../exit.js';
import { jobOf, studyOf, type SweepFlags } from './flags.js';
import { Progress } from './progress.js';

const TABLE_MILLISECONDS = 5000;

export async function sweepAction(file: string, flags: SweepFlags): Promise<void> {
  const { jobs, shard, runTimeout, prepare, overwrite, ignoreChanges, report, quiet, json, ...rest } = flags;
  const { isolate, workers, ...studyFlags } = rest;
  const began = performance.now();
  const progress = new Progress(quiet ?? false, json ?? false);
  const threads = countOf(workers, 'workers') ?? 1;
  const limits = {
    jobs: countOf(jobs, 'jobs') ?? Math.ceil(availableParallelism() / threads),
    timeout: timeoutOf(runTimeout),
  };
  if (overwrite && shard !== undefined) {
    throw new InputError("with --overwrite, each shard would remove the others' runs", {
      hint: 'Run once with --overwrite --prepare, and then start the shards.',
    });
  }
  const { study, folder } = await studyOf(file, studyFlags, (message) => progress.warn(message));
  const own = shard === undefined ? study.runs : shardOf(study.runs, shard);
  const jobFor = (run: PlannedRun) => jobOf(study, run, { isolate, workers });
  const first = jobFor(study.runs[0]);

  folder.create();
  if (shard === undefined && !lockFolder(folder.path))
    throw new InputError(`another sweep is writing to ${folder.name}`, { hint: 'Wait for it to end.' });
  await claim(folder, study, first, { overwrite, ignoreChanges });

  const known = readOutcomes(folder, study);
  const isDone = ({ run }: PlannedRun): boolean => known.get(run)?.status === 'done';
  const [kept, due] = [own.filter(isDone), prepare ? [] : own.filter((run) => !isDone(run))];
  for (const { run } of kept) progress.tell(run, known.get(run)!);
  if (due.length > 0) rmSync(folder.file('report.html'), { force: true });
  // A shard knows only its own runs, so it leaves the table alone until it has ended.
  const showTable = (): void => (shard ? undefined : folder.replace('runs.csv', runsTable(study, known)));
  let shown = performance.now();
  const onOutcome = ({ run }: PlannedRun, outcome: Outcome): void => {
    known.set(run, outcome);
    progress.tell(run, outcome);
    progress.advance();
    if (performance.now() - shown < TABLE_MILLISECONDS) return;
    showTable();
    shown = performance.now();
  };
  const signal = signalToStop();
  showTable();
  progress.start(kept.length, own.length);
  const settings = { ...limits, folder, study, signal, jobOf: jobFor, onOutcome };
  await performRuns(due, settings).finally(() => progress.stop());

  const all = writeRunsTable(folder, study);
  const outcomes = own.map(({ run }) => all.get(run));
  const seconds = ((performance.now() - began) / 1000).toFixed(2);
  progress.note(`${tally(outcomes, kept.length)}: ${join(folder.name, 'runs.csv')} (${seconds} s of wall-clock time)`);
  if (signal.aborted) progress.note('The same command goes on from here.');
  // Of several shards, the last to end writes it.
  else if (
    report &&
    (shard === undefined || all.size === study.runs.length) &&
    [...all.values()].some(({ status }) => status === 'done')
  )
    await (await import('../../sweep/report.js')).writeSweepReport(folder, study);
  process.exitCode = signal.aborted ? INTERRUPTED : prepare ? 0 : statusOf(outcomes);
}

function signalToStop(): AbortSignal {
  const stop = new AbortController();
  for (const name of STOP_SIGNALS)
    process.on(name, () => (stop.signal.aborted ? process.exit(INTERRUPTED) : stop.abort()));
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  return stop.signal;
}

function tally(outcomes: readonly (Outcome | undefined)[], earlier: number): string {
  const count = (status: string): number => outcomes.filter((one) => (one?.status ?? 'pending') === status).length;
  const warned = outcomes.filter((one) => one?.warnings.length).length;
  return [
    `${count('done')} of ${outcomes.length} runs done${earlier > 0 ? ` (${earlier} earlier)` : ''}`,
    ...['failed', 'interrupted', 'pending'].filter(count).map((status) => `${count(status)} ${status}`),
    ...(warned > 0 ? [`${warned} with warnings`] : []),
  ].join(', ');
}

function statusOf(outcomes: readonly (Outcome | undefined)[]): number {
  if (outcomes.every((one) => one?.status === 'done')) return 0;
  return outcomes.every((one) => one?.isBadInput) ? BAD_INPUT : FAILED;
}

function countOf(text: string | undefined, flag: string): number | undefined {
  if (text === undefined) return undefined;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InputError(`--${flag}: expected a whole number of 1 or more, found "${text}"`);
}

function timeoutOf(text: string | undefined): number | undefined {
  const seconds = text === undefined ? text : (parseDuration(text) ?? 0);
  if (seconds === undefined || seconds > 0) return seconds;
  throw new InputError(`--run-timeout: expected a time such as 90s or 2h, found "${text}"`);
}
