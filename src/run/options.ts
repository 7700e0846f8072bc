import { suggest } from '../protocol/errors.js';
import type { RecordedEvent } from '../results/recorded-event.js';
import type { ResultFormat, RunWarning } from '../results/summary.js';
import type { Overrides } from '../scenario/load.js';
import type { NatsOptions } from '../transport/nats/options.js';

export interface RunOptions extends Overrides {
  /** The result folder. Without it, nothing is written. */
  out?: string;
  format?: ResultFormat;
  /** Also write report.html into the result folder. */
  report?: boolean;
  /** Threads to spread the models over. */
  workers?: number;
  /** Run only one host's models, and meet the other hosts on a NATS server. */
  nats?: NatsOptions;
  /** Simulated seconds for each wall-clock second. By default, a run goes as fast as it can. */
  realtime?: number;
  /** Serve the report, updating, on this loopback port; with true, on any that is free. Its address goes to `onLog`. */
  live?: boolean | number;
  /** Gets each recorded event, in the order of events.csv. */
  onEvent?: (event: RecordedEvent) => void;
  onProgress?: (progress: { time: number; fraction: number }) => void;
  /** By default, warnings and what models' processes print go to standard error. */
  onWarning?: (warning: RunWarning) => void;
  onLog?: (line: string, model?: string) => void;
  /** Ends the run early, with the status 'interrupted'. */
  signal?: AbortSignal;
}

export interface OpenOptions extends RunOptions {
  /** The inputs to which `send` may send, as MODEL.PORT. */
  inputs?: readonly string[];
}

/** What one host is told: the user's options, and what only `open` and the command line can set. */
export interface HostOptions extends OpenOptions {
  /** The caller says how far the run may go. */
  isStepped?: boolean;
  /** Where the CSV goes if there is no `out`. */
  descriptor?: number;
  breakOnSigint?: boolean;
  /** Gets the live view's address in place of `onLog`. */
  onAddress?: (line: string) => void;
}

/** The port that the live view is to use, with 0 for any; undefined if there is to be no such view. */
export function livePortOf({ live }: RunOptions): number | undefined {
  return live === true ? 0 : live === false ? undefined : live;
}

const RUN_OPTIONS: Record<keyof RunOptions, true> = {
  directory: true,
  start: true,
  stop: true,
  timeZone: true,
  seed: true,
  resolution: true,
  coupling: true,
  set: true,
  record: true,
  isolate: true,
  fmu: true,
  out: true,
  format: true,
  report: true,
  workers: true,
  nats: true,
  realtime: true,
  live: true,
  onEvent: true,
  onProgress: true,
  onWarning: true,
  onLog: true,
  signal: true,
};

/** A caller with no type check may misspell an option. */
export function unknownOptions(options: object, further: readonly string[]): string[] {
  const known = [...Object.keys(RUN_OPTIONS), ...further];
  return Object.entries(options)
    .filter(([name, given]) => given !== undefined && !known.includes(name))
    .map(([name]) =>
      name === 'inputs'
        ? 'the option "inputs" has no effect here; it belongs to `open`'
        : `there is no option "${name}". ${suggest(name, known)}`,
    );
}
