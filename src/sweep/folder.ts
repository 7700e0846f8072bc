import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError, messageOf, RunError } from '../protocol/errors.js';
import type { RunWarning } from '../results/summary.js';
import type { PlannedRun } from './design.js';
import { identityOf, STUDY_FORMAT_VERSION, type Study } from './study.js';

const RUN_NAME = /^run-\d+$/;
const RUN_FILES =
  /^(outcome\.json|run\.json|log\.txt|report\.html|(events|table)\.csv|table\.parquet(\.new)?|rows\.csv\.new)$/;

/** How a run ended: the content of its outcome.json, which is written last. */
export interface Outcome {
  status: 'done' | 'failed' | 'interrupted';
  seed?: number;
  error?: string;
  hint?: string;
  isBadInput?: boolean;
  warnings: RunWarning[];
  /** Each recorded name, and its last value as a cell of table.csv. */
  last: [name: string, cell: string][];
}

/** The folder of a sweep. Shards share it, so each file is replaced whole, and only a run's own shard writes to its folder. */
export class SweepFolder {
  readonly path: string;

  constructor(readonly name: string) {
    this.path = resolve(name);
  }

  file(...names: string[]): string {
    return join(this.path, ...names);
  }

  /** Undefined if the folder holds no sweep. */
  readStudy(): Study | undefined {
    if (!existsSync(this.file('sweep.json'))) return undefined;
    const study = readJson(this.file('sweep.json')) as Study | undefined;
    const path = join(this.name, 'sweep.json');
    if (Number(study?.formatVersion) > STUDY_FORMAT_VERSION)
      throw new InputError(`${path} is newer than this simgate reads`, { hint: 'Update simgate.' });
    const isWhole = study?.scenario && study.flags && study.files && Array.isArray(study.varied);
    if (isWhole && Array.isArray(study.runs) && study.runs.every((one) => RUN_NAME.test(one?.run))) return study;
    throw new InputError(`${path} is not from a simgate sweep`, { hint: 'Move it, or name another folder.' });
  }

  /** Makes the folder, unless that would put the user's own files at risk. */
  create(): void {
    if (existsSync(this.path) && !statSync(this.path).isDirectory())
      throw new InputError(`--out: ${this.name} is a file, not a folder`);
    try {
      mkdirSync(this.path, { recursive: true });
    } catch (error) {
      throw new InputError(`--out: cannot write to ${this.name}: ${messageOf(error)}`);
    }
    // Listed before sweep.json is looked for, since another shard may be starting.
    const inTheWay = readdirSync(this.path).find((name) => /^(runs\.csv|run\.json|report\.html|run-\d+)$/.test(name));
    if (inTheWay === undefined || this.readStudy()) return;
    throw new InputError(`--out: ${join(this.name, inTheWay)} is not from a simgate sweep`, {
      hint: 'Move it, or name another folder.',
    });
  }

  writeStudy({ runs, ...rest }: Study): void {
    const lines = runs.map((run) => `    ${JSON.stringify(run)}`).join(',\n');
    this.replace('sweep.json', `${JSON.stringify(rest, null, 2).slice(0, -2)},\n  "runs": [\n${lines}\n  ]\n}\n`);
  }

  /** Undefined if the run has not ended, or if its results have been removed or replaced since. */
  readOutcome(study: Study, planned: PlannedRun): Outcome | undefined {
    const stored = readJson(this.file(planned.run, 'outcome.json')) as (Outcome & { stamp: string }) | undefined;
    return stored && stored.stamp === this.stampOf(study, planned) ? stored : undefined;
  }

  writeOutcome(study: Study, planned: PlannedRun, outcome: Outcome): void {
    const { run } = planned;
    mkdirSync(this.file(run), { recursive: true });
    this.replace(join(run, 'outcome.json'), `${JSON.stringify({ ...outcome, stamp: this.stampOf(study, planned) })}\n`);
  }

  /** Removes what simgate wrote for a run, and no other file. */
  clearRun(run: string): void {
    if (!existsSync(this.file(run))) return;
    const names = readdirSync(this.file(run));
    const own = names.filter((name) => RUN_FILES.test(name));
    for (const name of own) rmSync(this.file(run, name));
    if (own.length === names.length) rmdirSync(this.file(run));
  }

  clear({ runs }: Study): void {
    for (const { run } of runs) this.clearRun(run);
    for (const name of ['runs.csv', 'report.html']) rmSync(this.file(name), { force: true });
  }

  replace(name: string, text: string): void {
    const draft = this.file(`${name}.${randomUUID()}.tmp`);
    try {
      writeFileSync(draft, text);
      renameSync(draft, this.file(name));
    } catch (error) {
      rmSync(draft, { force: true });
      throw new RunError(`cannot write ${join(this.name, name)}: ${messageOf(error)}`);
    }
  }

  /** Tells one set of results from another. run.json has wall-clock times, so no two are alike. */
  private stampOf(study: Study, planned: PlannedRun): string {
    const { run } = planned;
    const summary = readJson(this.file(run, 'run.json'));
    const sizes = ['events.csv', 'table.csv', 'table.parquet'].map(
      (name) => statSync(this.file(run, name), { throwIfNoEntry: false })?.size,
    );
    return createHash('sha256')
      .update(JSON.stringify([identityOf(study, planned), summary, sizes]))
      .digest('hex');
  }
}

function readJson(path: string): unknown {
  try {
    return JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    return undefined;
  }
}
