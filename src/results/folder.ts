import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError, messageOf } from '../protocol/errors.js';
import type { ResultFormat, RunSummary } from './summary.js';

const RESULT_FILES = ['run.json', 'events.csv', 'table.csv', 'report.html'];

/** The folder that --out names. An earlier run's results are replaced; no other file is touched. */
export class ResultFolder {
  readonly path: string;
  private descriptor: number | undefined;

  /** Checks the folder and changes nothing yet, so that bad input costs no earlier results. */
  constructor(
    private readonly name: string,
    private readonly format: ResultFormat,
  ) {
    this.path = resolve(name);
    if (existsSync(this.path) && !statSync(this.path).isDirectory())
      throw new InputError(`--out: ${name} is a file, not a folder`);
    const inTheWay = ['run.json', `${format}.csv`].find((file) => existsSync(join(this.path, file)));
    if (inTheWay && !this.holdsResults()) {
      throw new InputError(`--out: ${join(name, inTheWay)} is not from a simgate run`, {
        hint: 'Move it, or name another folder.',
      });
    }
  }

  /** Returns the descriptor of the new CSV file. */
  open(): number {
    try {
      mkdirSync(this.path, { recursive: true });
      if (this.holdsResults()) for (const file of RESULT_FILES) rmSync(join(this.path, file), { force: true });
      return (this.descriptor = openSync(join(this.path, `${this.format}.csv`), 'w'));
    } catch (error) {
      throw new InputError(`--out: cannot write to ${this.name}: ${messageOf(error)}`);
    }
  }

  writeSummary(summary: RunSummary): void {
    const file = join(this.path, 'run.json');
    writeFileSync(`${file}.new`, `${JSON.stringify(summary, null, 2)}\n`);
    renameSync(`${file}.new`, file);
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private holdsResults(): boolean {
    try {
      return typeof JSON.parse(readFileSync(join(this.path, 'run.json'), 'utf8')).versions.simgate === 'string';
    } catch {
      return false;
    }
  }
}
