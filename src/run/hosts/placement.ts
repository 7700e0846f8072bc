import { instantCycles } from '../../scenario/cycles.js';
import type { ModelPlan, Plan } from '../../scenario/plan.js';
import { canTravel } from '../isolation.js';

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

/** The models that stay together: each cycle with no lookahead, and each other model alone. In declared order. */
export function unitsOf(plan: Plan, lookaheads: readonly number[]): number[][] {
  const cycles = instantCycles(plan, lookaheads);
  const inCycle = new Set(cycles.flat());
  const singles = [...plan.models.keys()].filter((model) => !inCycle.has(model)).map((model) => [model]);
  return [...cycles, ...singles].sort((a, b) => a[0] - b[0]);
}

/** A model with no `host:` runs on the first host that is named. */
export function placeOnMachines(plan: Plan): Placement {
  const names = hostNames(plan);
  return { hostOf: plan.models.map(({ host }) => (host === undefined ? 0 : names.indexOf(host))), hosts: names.length };
}

/**
 * Named hosts take the threads in turn, and what is given as code stays on the first. The other units fill the
 * threads up in declared order, since neighbours in a scenario are the most likely to be linked.
 */
export function placeOnThreads(plan: Plan, threads: number, lookaheads: readonly number[]): Placement {
  const { models, links } = plan;
  const names = hostNames(plan);
  const threadOf = models.map((model) =>
    !canTravel(model) ? 0 : model.host === undefined ? -1 : names.indexOf(model.host) % threads,
  );
  for (const link of links)
    if (link.operations.length > 0 && !canTravel(link.operations)) threadOf[link.from.model] = 0;

  const weightOf = ({ plugin }: ModelPlan): number => WEIGHTS.get(plugin) ?? 1;
  const loads = Array.from({ length: threads }, () => 0);
  const assign = (unit: readonly number[], thread: number): void => {
    for (const model of unit) {
      if (threadOf[model] < 0) threadOf[model] = thread;
      loads[threadOf[model]] += weightOf(models[model]);
    }
  };
  const free = unitsOf(plan, lookaheads).filter((unit) => {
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
