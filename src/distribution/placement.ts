import { components, instantCycles } from '../scenario/cycles.js';
import type { ModelPlan, Plan } from '../scenario/plan.js';
import { builtInPlugins } from '../scenario/plugins.js';
import { callerOf } from '../run/caller.js';
import { canTravel } from '../run/models/isolation.js';
import { foldPlan, leadersOf, type Grouping } from '../run/systems/fold.js';
import { mayJoin } from '../run/systems/form.js';

/** Rough shares of the work, for want of better knowledge before the run. */
const WEIGHTS = new Map<unknown, number>([
  ['schedule', 0.01],
  ['csv', 0.1],
  ['fmu', 10],
]);

export interface Placement {
  /** By model. Hosts are numbered from 0 with no gaps. */
  hostOf: number[];
  hosts: number;
}

/** The names under `host:`, in order of first use. */
export function hostNames({ models }: Plan): string[] {
  return [...new Set(models.flatMap(({ host }) => host ?? []))];
}

/** The models that stay together: each cycle with no lookahead, each system, and each other model alone. */
function unitsOf(plan: Plan, systems: readonly Grouping[], lookaheads: readonly number[]): number[][] {
  const heads = [...plan.models.keys()];
  for (const cycle of instantCycles(foldPlan(plan, systems), lookaheads))
    for (const model of cycle) heads[model] = cycle[0];
  const units = plan.models.map((): number[] => []);
  leadersOf(plan, systems).forEach((leader, model) => units[heads[leader]].push(model));
  return units.filter((unit) => unit.length > 0);
}

/**
 * A model with no `host:` runs on the first machine that is named. Each thread of a machine is a host. Every machine
 * works this out for all, before any model has told what it offers, so what may yet form a system stays together.
 */
export function placeOnMachines(plan: Plan, threads: number): { hostOf: number[]; threadCounts: number[] } {
  const names = hostNames(plan);
  const machineOf = plan.models.map(({ host }) => (host === undefined ? 0 : names.indexOf(host)));
  if (threads === 1) return { hostOf: machineOf, threadCounts: names.map(() => 1) };
  const hostOf: number[] = [];
  let first = 0;
  const threadCounts = names.map((_, machine) => {
    const own = [...machineOf.keys()].filter((model) => machineOf[model] === machine);
    const part = partOf(plan, own);
    const lookaheads = part.models.map(({ lookahead = 0 }) => lookahead);
    const placement = placeOnThreads(part, possibleSystems(part), threads, lookaheads);
    own.forEach((model, place) => (hostOf[model] = first + placement.hostOf[place]));
    first += placement.hosts;
    return placement.hosts;
  });
  return { hostOf, threadCounts };
}

/** Some models as a plan of their own. A link that leaves them returns to its sender, which runs its operations. */
function partOf(plan: Plan, models: readonly number[]): Plan {
  const places = new Map(models.map((model, place) => [model, place]));
  const links = plan.links.flatMap((link) => {
    const from = places.get(link.from.model);
    if (from === undefined) return [];
    return {
      ...link,
      from: { ...link.from, model: from },
      to: { ...link.to, model: places.get(link.to.model) ?? from },
    };
  });
  return { ...plan, models: models.map((model) => ({ ...plan.models[model], host: undefined })), links };
}

function possibleSystems(plan: Plan): Grouping[] {
  const mayOffer = ({ plugin }: ModelPlan): boolean => plugin === 'fmu' || !builtInPlugins.includes(plugin as string);
  const edges = plan.links
    .filter((link) => mayJoin(link, plan) && mayOffer(plan.models[link.from.model]))
    .flatMap(({ from, to }) => [
      { from: from.model, to: to.model },
      { from: to.model, to: from.model },
    ]);
  const groups = components([...plan.models.keys()], edges).filter((members) => members.length > 1);
  return groups.map((members) => ({ members, linkIndices: [] }));
}

/**
 * Named hosts take the threads in turn, and what is given as code stays on the first. The other units fill the
 * threads up in declared order, since neighbours in a scenario are the most likely to be linked.
 */
export function placeOnThreads(
  plan: Plan,
  systems: readonly Grouping[],
  threads: number,
  lookaheads: readonly number[],
): Placement {
  const { models, links } = plan;
  const names = hostNames(plan);
  const threadOf = models.map(({ host }) => (host === undefined ? -1 : names.indexOf(host) % threads));
  const withCode = new Set(models.flatMap((model, i) => (canTravel(model) ? [] : i)));
  for (const link of links)
    if (link.operations.length > 0 && !canTravel(link.operations)) withCode.add(link.from.model);
  for (const model of withCode) threadOf[model] = 0;
  for (const { members } of systems) {
    const decisive = members.find((model) => withCode.has(model)) ?? members.find((model) => threadOf[model] >= 0);
    if (decisive !== undefined) for (const model of members) threadOf[model] = threadOf[decisive];
  }

  const weightOf = (model: ModelPlan): number =>
    model === models[callerOf(plan)] ? 0 : (WEIGHTS.get(model.plugin) ?? 1);
  const loads = Array.from({ length: threads }, () => 0);
  const assign = (unit: readonly number[], thread: number): void => {
    for (const model of unit) {
      if (threadOf[model] < 0) threadOf[model] = thread;
      loads[threadOf[model]] += weightOf(models[model]);
    }
  };
  const free = unitsOf(plan, systems, lookaheads).filter((unit) => {
    const placed = unit.find((model) => threadOf[model] >= 0);
    if (placed !== undefined) assign(unit, threadOf[placed]);
    return placed === undefined;
  });
  const share = models.reduce((sum, model) => sum + weightOf(model), 0) / threads;
  let thread = 0;
  for (const unit of free) {
    const weight = unit.reduce((sum, model) => sum + weightOf(models[model]), 0);
    if (loads[thread] + weight / 2 > share) thread = loads.indexOf(Math.min(...loads));
    assign(unit, thread);
  }
  const used = [...new Set([0, ...threadOf])].sort((a, b) => a - b);
  return { hostOf: threadOf.map((thread) => used.indexOf(thread)), hosts: used.length };
}
