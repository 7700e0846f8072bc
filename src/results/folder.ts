import {
  closeSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { lockFolder } from '../platform/folder-lock.js';
import { guardLastLine } from '../platform/line-guard.js';
import { InputError, isInputError, messageOf, RunError } from '../protocol/errors.js';
import type { Destination } from './shared-rows.js';
import { writeSummaryFile } from './summary-file.js';
import type { ResultFormat, RunSummary } from './summary.js';

/** The CSV file has this name until run.json describes it, so that a kill at any moment leaves a usable folder. */
const DRAFT = 'rows.csv.new';

const PARQUET_DRAFT = 'table.parquet.new';

export function resultFile(format: ResultFormat): string {
  return format === 'parquet' ? 'table.parquet' : `${format}.csv`;
}

/** The folder that --out names, for one run at a time. Earlier results are replaced; no other file is touched. */
export class ResultFolder {
  readonly path: string;
  /** Of the rows while the run lasts. Parquet is made from a table at the end. */
  private readonly rowFormat: ResultFormat;
  private held: { descriptor: number; name: string; release(): void } | undefined;

  /** Checks the folder and changes nothing yet, so that bad input costs no earlier results. */
  constructor(
    private readonly name: string,
    private readonly format: ResultFormat,
  ) {
    if (format !== 'events' && format !== 'table' && format !== 'parquet')
      throw new InputError(`--format: expected events, table or parquet, found "${format}"`);
    this.rowFormat = format === 'parquet' ? 'table' : format;
    this.path = resolve(name);
    if (existsSync(this.path) && !statSync(this.path).isDirectory())
      throw new InputError(`--out: ${name} is a file, not a folder`);
    this.refuseForeignFiles();
  }

  /** Takes the folder, and returns the new CSV file. */
  open(): Destination {
    let unlock: (() => void) | undefined;
    try {
      mkdirSync(this.path, { recursive: true });
      unlock = lockFolder(this.path);
      if (!unlock) {
        throw new InputError(`--out: another run is writing to ${this.name}`, {
          hint: 'Wait for it to end, or name another folder.',
        });
      }
      this.refuseForeignFiles();
      this.removeEarlierResults();
      const descriptor = openSync(this.file(DRAFT), 'wx');
      const releases = [guardLastLine(descriptor), () => closeSync(descriptor), unlock];
      this.held = { descriptor, name: DRAFT, release: () => releases.forEach((release) => release()) };
      return { descriptor, isOwnFile: true };
    } catch (error) {
      unlock?.();
      if (isInputError(error)) throw error;
      const isHeld = (error as NodeJS.ErrnoException).code === 'EBUSY';
      throw new InputError(`--out: cannot write to ${this.name}: ${messageOf(error)}`, {
        hint: isHeld ? 'Close the program that has the file open, or name another folder.' : undefined,
      });
    }
  }

  /** Does nothing if the folder could not be taken. */
  writeSummary(given: RunSummary): void {
    const { held } = this;
    if (!held) return;
    const summary = { ...given, format: this.rowFormat };
    const found = statSync(this.file(held.name), { throwIfNoEntry: false });
    if (found?.ino !== fstatSync(held.descriptor).ino) {
      const error = new RunError(`${join(this.name, held.name)} was ${found ? 'replaced' : 'removed'} during the run`);
      // Whoever replaced it has a run.json of their own.
      if (!found && this.earlierFormat() === this.rowFormat)
        writeSummaryFile(this.file('run.json'), { ...summary, status: 'failed', error: error.message });
      throw error;
    }
    try {
      writeSummaryFile(this.file('run.json'), summary);
    } finally {
      if (held.name === DRAFT && existsSync(this.file('run.json'))) {
        renameSync(this.file(DRAFT), this.file(resultFile(this.rowFormat)));
        held.name = resultFile(this.rowFormat);
      }
    }
  }

  /** Call it after the last `writeSummary`. If it fails or is killed, the folder stays that of a table.csv. */
  async compact(summary: RunSummary): Promise<void> {
    if (this.format !== 'parquet' || this.held?.name !== resultFile('table')) return;
    const [csv, draft] = [this.file(this.held.name), this.file(PARQUET_DRAFT)];
    try {
      (await import('./parquet/write.js')).writeParquet(csv, draft, summary);
    } catch (error) {
      rmSync(draft, { force: true });
      throw new RunError(`cannot write table.parquet: ${messageOf(error)}`, { hint: 'The rows are in table.csv.' });
    }
    writeSummaryFile(this.file('run.json'), summary);
    renameSync(draft, this.file(resultFile('parquet')));
    rmSync(csv);
  }

  close(): void {
    if (this.held?.name === DRAFT) rmSync(this.file(DRAFT), { force: true });
    this.held?.release();
    this.held = undefined;
  }

  private refuseForeignFiles(): void {
    // Looked for both before and after run.json is read, since another run may be starting.
    const present = [resultFile(this.format), resultFile(this.rowFormat), 'run.json'].filter((name) =>
      existsSync(this.file(name)),
    );
    const earlier = this.earlierFormat();
    const own = earlier ? ['run.json', resultFile(earlier)] : [];
    const inTheWay = present.find((name) => !own.includes(name) && existsSync(this.file(name)));
    if (!inTheWay) return;
    throw new InputError(`--out: ${join(this.name, inTheWay)} is not from a simgate run`, {
      hint: 'Move it, or name another folder.',
    });
  }

  private removeEarlierResults(): void {
    const earlier = this.earlierFormat();
    if (earlier) {
      // Removing a large file takes long, and all that time run.json would tell of rows that are gone.
      const rows = this.file(resultFile(earlier));
      if (existsSync(rows)) renameSync(rows, this.file(DRAFT));
      rmSync(this.file('report.html'), { force: true });
      rmSync(this.file('run.json'));
    }
    for (const draft of [DRAFT, PARQUET_DRAFT]) rmSync(this.file(draft), { force: true });
  }

  /** Undefined unless the folder has a run.json of simgate's. */
  private earlierFormat(): ResultFormat | undefined {
    try {
      const { versions, format } = JSON.parse(readFileSync(this.file('run.json'), 'utf8'));
      return typeof versions.simgate !== 'string'
        ? undefined
        : format === 'table' || format === 'parquet'
          ? format
          : 'events';
    } catch {
      return undefined;
    }
  }

  private file(name: string): string {
    return join(this.path, name);
  }
}
