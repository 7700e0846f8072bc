// The first phase: from a scenario to a plan, and the hosts that share it.
import { resolve } from 'node:path';
import type { Federation } from '../distribution/federation.js';
import { InputError } from '../protocol/errors.js';
import { loadPlan } from '../scenario/load.js';
import type { Plan } from '../scenario/plan.js';
import type { Scenario } from '../scenario/types.js';
import { settleCalendar } from './calendar.js';
import { Caller, withCaller } from './caller.js';
import type { RunContext } from './context.js';
import { livePortOf, type HostOptions } from './options.js';
import { formSystems, gatherOffers, type Formation } from './systems/form.js';

const MOST_WORKERS = 64;

export interface PlacedPlan {
  readonly plan: Plan;
  /** Absent across machines, which have yet to agree on it. */
  readonly formation?: Formation;
  /** Absent if this is the only host. */
  readonly federation?: Federation;
  readonly caller?: Caller;
}

export async function planRun(context: RunContext, scenario: string | Scenario): Promise<PlacedPlan> {
  const { options, factory, cancellation, log } = context;
  const { workers = 1, nats } = options;
  checkOptions(options);
  const written = await cancellation.unless(loadPlan(scenario, options, factory.loadTools, options.inputs));
  const caller = written.inputs.length > 0 ? new Caller(written) : undefined;
  const plan = caller ? withCaller(written, caller) : written;
  const unknown = await cancellation.unless(factory.modules.share(plan.sharedModules));
  // A machine needs only the files of its own models.
  if (!nats) for (const name of unknown) log.warn(`sharedModules: there is no file or package "${name}"`);
  await cancellation.unless(settleCalendar(plan, factory));
  if (options.out !== undefined) for (const model of plan.models) model.resultFolder = resolve(options.out);
  if (workers !== 1) for (const model of plan.models) model.threads = workers;

  const role = {
    wantsResults:
      Boolean(options.out !== undefined || options.onEvent || options.isStepped) || livePortOf(options) !== undefined,
    wantsLead: options.isStepped === true || options.realtime !== undefined,
  };
  if (nats) {
    const { joinMachines } = await import('../distribution/machines.js');
    const federation = await joinMachines(plan, nats, workers, role, factory, cancellation);
    if (federation) return { plan, federation };
  }
  const formation = formSystems(plan, await cancellation.unless(gatherOffers(plan, factory)));
  if (workers === 1) return { plan, formation, caller };
  const { startWorkers } = await import('../distribution/threads.js');
  const federation = await startWorkers(plan, formation, workers, role.wantsLead, factory, cancellation);
  return { plan, formation, federation, caller };
}

function checkOptions({ workers = 1, nats, out, format, report, realtime, inputs = [] }: HostOptions): void {
  if (report && out === undefined)
    throw new InputError('--report needs --out', { hint: 'The report goes into the result folder.' });
  if (format === 'parquet' && out === undefined)
    throw new InputError('--format parquet needs --out', { hint: 'Only CSV can go to standard output.' });
  if (!Number.isInteger(workers) || workers < 1 || workers > MOST_WORKERS)
    throw new InputError(`--workers: expected a whole number from 1 to ${MOST_WORKERS}, found ${workers}`);
  if (realtime !== undefined && !(Number.isFinite(realtime) && realtime > 0)) {
    throw new InputError(`--realtime: expected a number above 0, found ${realtime}`, {
      hint: 'It gives the simulated seconds for each wall-clock second: 1 is real time, and 60 a minute a second.',
    });
  }
  if (!Array.isArray(inputs) || inputs.some((name) => typeof name !== 'string'))
    throw new InputError('inputs: expected a list of names', { hint: "Write inputs: ['MODEL.PORT']." });
  if (nats && inputs.length > 0) {
    throw new InputError('inputs and nats do not go together', {
      hint: 'The other machines could not know of these inputs. Use workers, or feed them from a model.',
    });
  }
}
