// The kernel, the horizon and placement see a system as one model, which has the index of its first member.
import type { Endpoint, Plan } from '../../scenario/plan.js';
import type { SystemPlan } from './form.js';

export type Grouping = Pick<SystemPlan, 'members' | 'linkIndices'>;

/** By model: the model that stands for it, which is itself unless it follows another in a system. */
export function leadersOf({ models }: Plan, systems: readonly Grouping[]): number[] {
  const leaders = [...models.keys()];
  for (const { members } of systems) for (const member of members) leaders[member] = members[0];
  return leaders;
}

export function joinedLinksOf(systems: readonly Grouping[]): Set<number> {
  return new Set(systems.flatMap(({ linkIndices }) => linkIndices));
}

/** The graph that the kernel runs: the links inside systems are gone, and the others end at first members. */
export function foldPlan(plan: Plan, systems: readonly Grouping[]): Plan {
  if (systems.length === 0) return plan;
  const leaders = leadersOf(plan, systems);
  const joined = joinedLinksOf(systems);
  const models = [...plan.models];
  for (const { members } of systems) {
    const waitForInputs = members.some((member) => plan.models[member].waitForInputs);
    for (const member of members) models[member] = { ...models[member], lookahead: 0, waitForInputs };
  }
  const fold = (end: Endpoint): Endpoint => ({ ...end, model: leaders[end.model] });
  const links = plan.links.flatMap((link, i) =>
    joined.has(i) ? [] : { ...link, from: fold(link.from), to: fold(link.to) },
  );
  return { ...plan, models, links };
}
