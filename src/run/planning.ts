import { InputError } from '../protocol/errors.js';
import { loadPlan } from '../scenario/load.js';
import type { Scenario } from '../scenario/types.js';
import type { RunOptions } from './api.js';
import { settleCalendar } from './calendar.js';
import type { Source } from './simulation.js';
import { formSystems, gatherOffers } from './systems/form.js';

/** Loads a scenario, and finds the threads or machines that the options spread it over. */
export function scenarioSource(scenario: string | Scenario, options: RunOptions): Source {
  return async (factory, cancellation) => {
    const { workers = 1, nats, out, onEvent } = options;
    if (options.report && out === undefined)
      throw new InputError('--report needs --out', { hint: 'The report goes into the result folder.' });
    if (nats && workers !== 1) {
      throw new InputError('--workers and --nats do not go together', {
        hint: 'Start one host for each core instead.',
      });
    }
    const plan = await cancellation.unless(loadPlan(scenario, options, factory.loadTools));
    const unknown = await cancellation.unless(factory.modules.share(plan.sharedModules));
    // A machine needs only the files of its own models.
    if (!nats)
      for (const name of unknown) factory.messages.warn(`sharedModules: there is no file or package "${name}"`);
    await cancellation.unless(settleCalendar(plan, factory));
    if (nats) {
      const { joinMachines } = await import('../distribution/machines.js');
      const federation = await joinMachines(plan, nats, out !== undefined || onEvent !== undefined, cancellation, factory.messages);
      if (federation) return { plan, federation };
    }
    const formation = formSystems(plan, await cancellation.unless(gatherOffers(plan, factory)));
    if (workers === 1) return { plan, formation };
    const { startWorkers } = await import('../distribution/threads.js');
    return { plan, formation, federation: await startWorkers(plan, formation, workers, factory, cancellation) };
  };
}
