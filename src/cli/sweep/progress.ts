import { SingleBar } from 'cli-progress';
import type { Outcome } from '../../sweep/folder.js';

const MOST_MESSAGES = 20;

/** A sweep's face: a bar, and each distinct warning and error once. With `json`, lines for a program to read. */
export class Progress {
  private bar: SingleBar | undefined;
  private readonly told = new Set<string>();
  private total = 0;
  private ended = 0;

  constructor(
    private readonly quiet: boolean,
    private readonly json: boolean,
  ) {}

  start(ended: number, total: number): void {
    [this.ended, this.total] = [ended, total];
    if (this.json) return console.log(JSON.stringify({ ended, total }));
    if (this.quiet || !process.stderr.isTTY) return;
    const format = '{bar} {value}/{total} runs | {duration_formatted}, about {eta_formatted} to go';
    this.bar = new SingleBar({ format, clearOnComplete: true, forceRedraw: true, linewrap: true });
    this.bar.start(total, ended);
  }

  advance(): void {
    this.bar?.increment();
    if (this.json) console.log(JSON.stringify({ ended: ++this.ended, total: this.total }));
  }

  tell(run: string, { warnings, error, hint, isBadInput }: Outcome): void {
    for (const { model, message } of warnings)
      this.once('warning', run, `${model === undefined ? '' : `model "${model}": `}${message}`);
    if (error !== undefined) this.once('error', run, hint ? `${error}\n  ${hint}` : error, isBadInput);
  }

  warn(message: string): void {
    this.print('warning', message);
  }

  note(line: string): void {
    if (!this.quiet && !this.json) console.error(line);
  }

  stop(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  private once(kind: 'warning' | 'error', run: string, message: string, isBadInput = false): void {
    if (this.told.has(message) || this.told.size > MOST_MESSAGES) return;
    if (this.told.add(message).size <= MOST_MESSAGES) this.print(kind, `${run}: ${message}`, isBadInput);
    else this.warn("further warnings and errors are left out; see runs.csv and each run's run.json");
  }

  private print(kind: 'warning' | 'error', message: string, isBadInput = false): void {
    if (this.json) return console.log(JSON.stringify({ [kind]: message, isBadInput }));
    if (this.bar) process.stderr.write('\r\x1b[K');
    console.error(`${kind}: ${message}`);
  }
}
