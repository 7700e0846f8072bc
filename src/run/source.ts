import { InputError } from '../protocol/errors.js';
import { loadPlan } from '../scenario/load.js';
import type { Scenario } from '../scenario/types.js';
import type { RunOptions } from './api.js';
import { settleCalendar } from './calendar.js';
import type { Source } from './session.js';
import { formSystems, gatherOffers } from './systems/form.js';

/** Loads a scenario, and finds the threads or machines that the options spread it over. */
export function scenarioSource(scenario: string | Scenario, options: RunOptions): Source {
  return async (workshop, halt) => {
    const { workers = 1, nats, out, onEvent } = options;
    if (options.report && out === undefined)
      throw new InputError('--report needs --out', { hint: 'The report goes into the result folder.' });
    if (nats && workers !== 1) {
      throw new InputError('--workers and --nats do not go together', {
        hint: 'Start one host for each core instead.',
      });
    }
    const plan = await halt.unless(loadPlan(scenario, options, workshop.loadTools));
    const unknown = await halt.unless(workshop.modules.share(plan.sharedModules));
    // A machine needs only the files of its own models.
    if (!nats)
      for (const name of unknown) workshop.messages.warn(`sharedModules: there is no file or package "${name}"`);
    await halt.unless(settleCalendar(plan, workshop));
    if (nats) {
      const { joinMachines } = await import('./hosts/machines.js');
      const team = await joinMachines(plan, nats, out !== undefined || onEvent !== undefined, halt, workshop.messages);
      if (team) return { plan, team };
    }
    const formation = formSystems(plan, await halt.unless(gatherOffers(plan, workshop)));
    if (workers === 1) return { plan, formation };
    const { startWorkers } = await import('./hosts/threads.js');
    return { plan, formation, team: await startWorkers(plan, formation, workers, workshop, halt) };
  };
}
