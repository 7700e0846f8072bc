import { SingleBar } from 'cli-progress';
import { killOnSecondCtrlC } from '../platform/last-resort.js';
import { toSimgateError } from '../protocol/errors.js';
import { Interruption } from '../run/cancellation.js';
import { formatLog, formatWarning } from '../run/log.js';
import { Session, type SessionOptions } from '../run/simulation.js';
import { scenarioSource } from '../run/planning.js';
import { INTERRUPTED } from './exit.js';

const STEPS = 1000;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** A session's face on standard error: progress, warnings and logs, and the signals that stop it. */
export class Terminal {
  private bar: SingleBar | undefined;

  constructor(
    private readonly quiet: boolean,
    private readonly showsProgress: boolean,
  ) {}

  open(file: string, options: SessionOptions): Session {
    const session = new Session(scenarioSource(file, options), {
      ...options,
      breakOnSigint: true,
      onWarning: (warning) => this.print(formatWarning(warning)),
      onLog: (line, model) => this.note(formatLog(line, model)),
      onProgress: ({ time, fraction }) => this.showProgress(time, fraction),
    });
    for (const signal of SIGNALS) {
      process.on(signal, () => (session.cancellation.isCancelled ? process.exit(INTERRUPTED) : session.cancellation.cancel(new Interruption())));
    }
    if (process.stderr.isTTY) killOnSecondCtrlC();
    // From a timer or promise of a user's model, outside any call of ours.
    process.on('uncaughtException', (error) => session.cancellation.cancel(toSimgateError(error)));
    process.stderr.on('error', () => {});
    return session;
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
