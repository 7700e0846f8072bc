import { copyValue } from '../protocol/values.js';
import { csvName, tableCell } from '../results/text.js';
import { parseValue } from '../scenario/written-value.js';
import type { Design } from './design.js';
import type { Outcome, SweepFolder } from './folder.js';
import type { Study } from './study.js';

export type Outcomes = Map<string, Outcome>;

export function readOutcomes(folder: SweepFolder, study: Study): Outcomes {
  const outcomes: Outcomes = new Map();
  for (const planned of study.runs) {
    const outcome = folder.readOutcome(study, planned);
    if (outcome) outcomes.set(planned.run, outcome);
  }
  return outcomes;
}

/** Writes runs.csv from what is on disk. Another shard may end a run meanwhile, so it is read until it stands still. */
export function writeRunsTable(folder: SweepFolder, study: Study): Outcomes {
  for (let written; ;) {
    const outcomes = readOutcomes(folder, study);
    const text = runsTable(study, outcomes);
    if (text === written) return outcomes;
    folder.replace('runs.csv', (written = text));
  }
}

export function runsTable({ varied, runs }: Design, outcomes: Outcomes): string {
  const recorded = new Set<string>();
  for (const { run } of runs) for (const [name] of outcomes.get(run)?.last ?? []) recorded.add(name);
  const hasLabels = runs.some((run) => run.case !== undefined);
  const [before, after] = [
    ['run', 'seed', 'status', ...(hasLabels ? ['case'] : [])],
    ['warnings', 'error'],
  ];
  // A start value has the name of its variable.
  const taken = new Set([...before, ...after, ...varied]);
  const header = [
    ...before,
    ...varied.map((name) => (before.includes(name) || after.includes(name) ? `${name} (set)` : name)),
    ...[...recorded].map((name) => (taken.has(name) ? `${name} (last)` : name)),
    ...after,
  ];
  const cells = new Map([['', '']]);
  const cellOf = (text: string): string =>
    cells.get(text) ?? cells.set(text, tableCell(copyValue(parseValue(text)))).get(text)!;
  const rows = runs.map(({ run, seed, values, case: label = '' }) => {
    const outcome = outcomes.get(run);
    // The last values of a run that ended early would pass for results in a mean.
    const last = new Map(outcome?.status === 'done' ? outcome.last : []);
    return [
      run,
      seed ?? outcome?.seed ?? '',
      outcome?.status ?? 'pending',
      ...(hasLabels ? [csvName(label)] : []),
      ...values.map(cellOf),
      ...[...recorded].map((name) => last.get(name) ?? ''),
      outcome?.warnings.length ?? '',
      csvName(outcome?.error?.split('\n')[0] ?? ''),
    ];
  });
  return [header.map(csvName), ...rows].map((row) => `${row.join(',')}\n`).join('');
}
