import { suggest } from '../protocol/errors.js';
import type { RecordedEvent } from '../results/output.js';
import type { ResultFormat, RunSummary, RunWarning } from '../results/summary.js';
import { notesOn } from '../scenario/advice.js';
import type { Overrides } from '../scenario/load.js';
import type { Scenario } from '../scenario/types.js';
import type { NatsOptions } from '../transport/nats/options.js';
import { Session, type Source } from './simulation.js';
import { scenarioSource } from './planning.js';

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
  /** Gets each recorded event, in the order of events.csv. */
  onEvent?: (event: RecordedEvent) => void;
  onProgress?: (progress: { time: number; fraction: number }) => void;
  /** By default, warnings and what models' processes print go to standard error. */
  onWarning?: (warning: RunWarning) => void;
  onLog?: (line: string, model?: string) => void;
  /** Ends the run early, with the status 'interrupted'. */
  signal?: AbortSignal;
}

const OPTIONS: Record<keyof RunOptions, true> = {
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
  onEvent: true,
  onProgress: true,
  onWarning: true,
  onLog: true,
  signal: true,
};

/** A caller with no type check may misspell an option. */
function checkedSource(scenario: string | Scenario, options: RunOptions): Source {
  return (factory, cancellation) => {
    for (const [name, given] of Object.entries(options)) {
      if (given !== undefined && !Object.hasOwn(OPTIONS, name))
        factory.messages.warn(`there is no option "${name}". ${suggest(name, Object.keys(OPTIONS))}`);
    }
    return scenarioSource(scenario, options)(factory, cancellation);
  };
}

/**
 * Runs a scenario, given as an object or as the path of a scenario, SSP or FMU file.
 * Rejects with an InputError or a RunError; the rows up to a failure are kept.
 */
export function run(scenario: string | Scenario, options: RunOptions = {}): Promise<RunSummary> {
  return new Session(checkedSource(scenario, options), options).run();
}

/** Validates a scenario down to its models' ports, without simulating. Rejects as `run` does. */
export async function check(
  scenario: string | Scenario,
  options: Overrides & Pick<RunOptions, 'onWarning' | 'onLog'> = {},
): Promise<void> {
  const { plan, wiring } = await new Session(checkedSource(scenario, options), options).check();
  for (const note of notesOn(plan, wiring)) options.onLog?.(`note: ${note}`);
}
