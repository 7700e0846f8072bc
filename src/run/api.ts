import { InputError, RunError } from '../protocol/errors.js';
import type { RunSummary } from '../results/summary.js';
import { notesOn } from '../scenario/advice.js';
import type { Overrides } from '../scenario/load.js';
import type { Scenario } from '../scenario/types.js';
import { Interruption } from './cancellation.js';
import { RunContext } from './context.js';
import { launch, runToEnd, tryOut } from './launch.js';
import { unknownOptions, type OpenOptions, type RunOptions } from './options.js';
import { planRun } from './planning.js';
import { summaryOf } from './results.js';
import { Simulation } from './simulation.js';
import type { OpenSimulation } from './open-simulation.js';
import { SteppedSimulation } from './stepping.js';

export type { OpenOptions, RunOptions, OpenSimulation as Simulation };

/**
 * Runs a scenario, given as an object or as the path of a scenario, SSP or FMU file.
 * Rejects with an InputError or a RunError; the rows up to a failure are kept.
 */
export async function run(scenario: string | Scenario, options: RunOptions = {}): Promise<RunSummary> {
  const context = contextFor(options, false);
  return summaryOf(await runToEnd(context, planRun(context, scenario)));
}

/** Starts a scenario and runs the events of its start time. The caller takes it on from there, and must close it. */
export async function open(scenario: string | Scenario, options: OpenOptions = {}): Promise<OpenSimulation> {
  const context = contextFor(options, true);
  const launched = await launch(context, planRun(context, scenario));
  if (!(launched instanceof Simulation))
    throw launched.reason instanceof Interruption ? new RunError('the run was interrupted') : launched.reason;
  const { federation } = launched.started;
  if (federation && !federation.isLeader) {
    const hint = 'Call open on one host, and run on the others, with no realtime.';
    context.cancellation.cancel(new InputError('another host already sets the pace of this run', { hint }));
  }
  const simulation = new SteppedSimulation(context, launched);
  await simulation.advance(0);
  return simulation;
}

/** Validates a scenario down to its models' ports, without simulating. Rejects as `run` does. */
export async function check(
  scenario: string | Scenario,
  options: Overrides & Pick<RunOptions, 'onWarning' | 'onLog'> = {},
): Promise<void> {
  const context = contextFor(options, false);
  const { plan, wiring } = await tryOut(context, planRun(context, scenario));
  for (const note of notesOn(plan, wiring)) options.onLog?.(`note: ${note}`);
}

function contextFor(options: OpenOptions, isStepped: boolean): RunContext {
  const context = new RunContext({ ...options, isStepped, inputs: isStepped ? options.inputs : undefined });
  for (const warning of unknownOptions(options, isStepped ? ['inputs'] : [])) context.log.warn(warning);
  return context;
}
