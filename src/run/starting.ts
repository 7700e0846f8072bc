// The second phase: from a plan to models that are started and joined, but have yet to take a step.
import { agreeOnSystems } from '../distribution/agree-on-systems.js';
import type { Federation } from '../distribution/federation.js';
import type { Plan } from '../scenario/plan.js';
import { wire } from '../scenario/wire.js';
import type { Wiring } from '../scenario/wiring.js';
import { withoutCallersColumns, type Caller } from './caller.js';
import type { RunContext } from './context.js';
import { assemble, type Assembly } from './execution/assemble.js';
import { HeldLinks } from './links/held-links.js';
import type { Models } from './models/models.js';
import type { PlacedPlan } from './planning.js';
import { formSystems, type SystemPlan } from './systems/form.js';

export interface StartedModels {
  readonly plan: Plan;
  readonly federation: Federation | undefined;
  readonly caller: Caller | undefined;
  readonly systems: readonly SystemPlan[];
  readonly models: Models;
  readonly wiring: Wiring;
  readonly assembly: Assembly;
  readonly heldLinks: HeldLinks;
}

/** Starts this host's share of the plan in `models`, whose owner closes them whether this fails or not. */
export async function startModels(context: RunContext, placed: PlacedPlan, models: Models): Promise<StartedModels> {
  const { factory, cancellation, log } = context;
  const { plan, federation, caller } = placed;
  const formation =
    placed.formation ??
    (federation ? await agreeOnSystems(plan, federation, factory, cancellation) : formSystems(plan, new Map()));
  const { systems } = formation;
  if (plan.coupling.tolerance !== undefined && systems.length === 0)
    log.warn('the coupling tolerance has no effect, since no continuous link with no delay joins two FMUs');
  const indices = federation?.ownModels(systems) ?? [...plan.models.keys()];
  await models.admitGuests(systems);
  await cancellation.unless(models.start(indices, systems));

  const own = indices.map((index) => models.descriptions[index]);
  const descriptions = federation ? await federation.greet(own, systems) : own;
  if (federation?.resultsElsewhere) log.forwardTo(({ message, model }) => federation.notify(message, model, true));
  const wiring = withoutCallersColumns(plan, wire(plan, descriptions, log.warn));
  const heldLinks = new HeldLinks(plan, formation);
  const assembly = await cancellation.unless(
    assemble(plan, wiring, systems, models, factory.modules, heldLinks, log.warn),
  );
  return { plan, federation, caller, systems, models, wiring, assembly, heldLinks };
}
