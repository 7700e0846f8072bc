import type { Plan } from '../../scenario/plan.js';
import { builtInPlugins } from '../../scenario/plugins.js';
import type { Halt } from '../halt.js';
import type { Team } from '../hosts/team.js';
import type { Workshop } from '../workshop.js';
import { formSystems, gatherOffers, mayJoin, type Formation } from './form.js';

/** Forms the systems of a run across machines. Each has only its own models' files, so they trade what those offer. */
export async function agreeOnSystems(plan: Plan, team: Team, workshop: Workshop, halt: Halt): Promise<Formation> {
  if (!(await mayHaveSystems(plan, workshop))) return formSystems(plan, new Map());
  const own = await halt.unless(gatherOffers(plan, workshop, (model) => !team.relay.isElsewhere(model)));
  return formSystems(plan, await team.tradeOffers(own));
}

/** The same on every machine: of a third party's plugin, one that lacks it can tell nothing. */
async function mayHaveSystems(plan: Plan, workshop: Workshop): Promise<boolean> {
  const senders = plan.links.filter((link) => mayJoin(link, plan)).map(({ from }) => plan.models[from.model]);
  for (const [plugin, model] of new Map(senders.map((model) => [model.plugin, model]))) {
    if (typeof plugin !== 'string' || !builtInPlugins.includes(plugin)) return true;
    if (await workshop.systemsOf(model)) return true;
  }
  return false;
}
