import type { ChildProcess } from 'node:child_process';
import { statSync } from 'node:fs';
import { spawn } from 'child-process-promise';
import { InputError, type SimgateError } from '../protocol/errors.js';
import { findProgram } from './find-program.js';
import { APART, processTree, type ProcessTree } from './process-tree.js';
import { isWindows } from './system.js';

export interface ChildOptions {
  cwd?: string;
  env?: Record<string, string>;
  /** Gets each line that the program prints, on either stream. */
  onLine?: (line: string) => void;
  onStandardOutput?: (text: string) => void;
  takesInput?: boolean;
}

export interface Ending {
  /** Such as "exited with status 3". */
  description: string;
  isClean: boolean;
  /** Set if it never ran. */
  startError?: SimgateError;
}

const LOG_LINES = 12;
const LONGEST_LINE = 2000;
/** How long its last words may take to arrive, if something that it started still holds its output open. */
const DRAIN_MILLISECONDS = 500;

/**
 * A program in a process group of its own. Ctrl-C therefore reaches only the host, which ends things in order,
 * and whatever the program starts is ended with it.
 */
export class Child {
  readonly ended: Promise<Ending>;
  private readonly process: ChildProcess;
  private readonly log: string[] = [];
  private tree: ProcessTree | undefined;

  constructor(
    [program, ...args]: readonly string[],
    private readonly options: ChildOptions = {},
  ) {
    const { cwd, env } = options;
    if (cwd !== undefined && !statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
      throw new InputError(`cannot start "${program}" in ${cwd}: there is no such folder`);
    }
    // There, `spawn` would hand an unknown name to cmd.exe.
    if (isWindows && !findProgram(program, `${cwd ?? '.'};${env?.PATH ?? process.env.PATH}`)) {
      throw cannotStart(program, { code: 'ENOENT' });
    }
    const spawned = spawn(program, args, {
      cwd,
      env: { ...process.env, ...env },
      stdio: [options.takesInput ? 'pipe' : 'ignore', 'pipe', 'pipe'],
      ...APART,
    });
    this.process = spawned.childProcess;
    this.tree = processTree(this.process);
    // Its exit status says more than a broken pipe does.
    this.input?.on('error', () => {});
    this.readLines('stdout');
    this.readLines('stderr');
    const drained = spawned.then(
      () => {},
      () => {},
    );
    this.ended = new Promise((resolve) => {
      this.process.once('error', (error: NodeJS.ErrnoException) => {
        this.forget();
        resolve({ description: 'could not start', isClean: false, startError: cannotStart(program, error) });
      });
      this.process.once('exit', (status, signal) => {
        this.forget();
        const giveUp = setTimeout(() => this.process.stdio.forEach((stream) => stream?.destroy()), DRAIN_MILLISECONDS);
        const description = signal ? `was ended by ${signal}` : `exited with status ${statusText(status!)}`;
        void drained.then(() => {
          clearTimeout(giveUp);
          resolve({ description, isClean: status === 0 });
        });
      });
    });
  }

  /** With `takesInput`. */
  get input(): ChildProcess['stdin'] {
    return this.process.stdin;
  }

  /** The last lines that it printed, ready to follow an error message. */
  get logTail(): string {
    return this.log.length === 0 ? '' : `. The end of its log:\n${this.log.map((line) => `  | ${line}`).join('\n')}`;
  }

  kill(): void {
    this.tree?.kill();
  }

  private forget(): void {
    this.kill();
    this.tree?.release();
    this.tree = undefined;
  }

  private readLines(name: 'stdout' | 'stderr'): void {
    let partial = '';
    this.process[name]
      ?.setEncoding('utf8')
      .on('data', (text: string) => {
        if (name === 'stdout') this.options.onStandardOutput?.(text);
        const lines = (partial + text).split(/\r?\n/);
        partial = lines.at(-1)!.length > LONGEST_LINE ? '' : lines.pop()!;
        lines.forEach((line) => this.addLine(line));
      })
      .on('end', () => this.addLine(partial));
  }

  private addLine(line: string): void {
    if (line.trim() === '') return;
    if (this.log.push(line.slice(0, LONGEST_LINE)) > LOG_LINES) this.log.shift();
    this.options.onLine?.(line);
  }
}

/** Windows tells of a crash by a status that is known by its hexadecimal form, such as 0xC0000005. */
function statusText(status: number): string {
  return status < 2 ** 31 ? String(status) : `0x${status.toString(16).toUpperCase()}`;
}

function cannotStart(program: string, error: { code?: string; message?: string }): SimgateError {
  const reasons: Record<string, [string, string]> = {
    ENOENT: ['it was not found', 'Install it, or give its path. Arguments are separate items: [python3, model.py].'],
    EACCES: ['it is not executable', 'Set its execute bit, or put its interpreter first.'],
  };
  const [reason, hint] = reasons[error.code ?? ''] ?? [error.message];
  return new InputError(`cannot start "${program}": ${reason}`, { hint, key: ['command'] });
}
