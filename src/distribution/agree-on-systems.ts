import type { Plan } from '../scenario/plan.js';
import { builtInPlugins } from '../scenario/plugins.js';
import type { Cancellation } from '../run/cancellation.js';
import type { Federation } from './federation.js';
import type { ModelFactory } from '../run/models/factory.js';
import { formSystems, gatherOffers, mayJoin, type Formation } from '../run/systems/form.js';

/** Forms the systems of a run across machines. Each has only its own models' files, so they trade what those offer. */
export async function agreeOnSystems(
  plan: Plan,
  federation: Federation,
  factory: ModelFactory,
  cancellation: Cancellation,
): Promise<Formation> {
  if (!(await mayHaveSystems(plan, factory))) return formSystems(plan, new Map());
  const own = await cancellation.unless(gatherOffers(plan, factory, (model) => !federation.relay.isElsewhere(model)));
  return formSystems(plan, await federation.tradeOffers(own));
}

/** The same on every machine: of a third party's plugin, one that lacks it can tell nothing. */
async function mayHaveSystems(plan: Plan, factory: ModelFactory): Promise<boolean> {
  const senders = plan.links.filter((link) => mayJoin(link, plan)).map(({ from }) => plan.models[from.model]);
  for (const [plugin, model] of new Map(senders.map((model) => [model.plugin, model]))) {
    if (typeof plugin !== 'string' || !builtInPlugins.includes(plugin)) return true;
    if (await factory.systemsOf(model)) return true;
  }
  return false;
}
