import { SingleBar } from 'cli-progress';
import { killOnSecondCtrlC } from '../platform/last-resort.js';
import { STOP_SIGNALS } from '../platform/system.js';
import { toSimgateError } from '../protocol/errors.js';
import { RunContext } from '../run/context.js';
import { formatLog, formatWarning } from '../run/log.js';
import type { HostOptions } from '../run/options.js';
import { INTERRUPTED } from './exit.js';

const STEPS = 1000;

/** A run's face on standard error: progress, warnings and logs, and the signals that stop it. */
export class Terminal {
  private bar: SingleBar | undefined;

  constructor(
    private readonly quiet: boolean,
    private readonly showsProgress: boolean,
  ) {}

  attend(options: HostOptions): RunContext {
    const context = new RunContext({
      ...options,
      breakOnSigint: true,
      onWarning: (warning) => this.print(formatWarning(warning)),
      // Even with --quiet, since the view is of no use without it.
      onAddress: (line) => this.print(line),
      onLog: (line, model) => this.note(formatLog(line, model)),
      onProgress: ({ time, fraction }) => this.showProgress(time, fraction),
    });
    const { cancellation } = context;
    for (const signal of STOP_SIGNALS)
      process.on(signal, () => (cancellation.isCancelled ? process.exit(INTERRUPTED) : context.interrupt()));
    if (process.stderr.isTTY) killOnSecondCtrlC();
    // From a timer or promise of a user's model, outside any call of ours.
    process.on('uncaughtException', (error) => cancellation.cancel(toSimgateError(error)));
    process.stderr.on('error', () => {});
    return context;
  }

  note(line: string): void {
    if (!this.quiet) this.print(line);
  }

  clearProgress(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  private print(line: string): void {
    if (this.bar) process.stderr.write('\r\x1b[K');
    console.error(line);
  }

  private showProgress(time: number, fraction: number): void {
    if (this.quiet || !this.showsProgress || !process.stderr.isTTY) return;
    const payload = { time: Number(time.toPrecision(6)) };
    if (!this.bar) {
      const format = '{bar} {percentage}% | t = {time} s | {duration_formatted}';
      this.bar = new SingleBar({ format, clearOnComplete: true, forceRedraw: true, linewrap: true });
      this.bar.start(STEPS, 0, payload);
    }
    this.bar.update(Math.floor(fraction * STEPS), payload);
  }
}
