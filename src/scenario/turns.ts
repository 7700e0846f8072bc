// Loops of models that wait for their inputs: where they are cut, and the order in which the models then take turns.
import { components } from './cycles.js';
import type { LinkPlan } from './plan.js';

/** A link between the models that the kernel runs, one of which may stand for several of the plan. */
export interface Hop {
  /** Index into the plan's links. */
  index: number;
  from: number;
  to: number;
  plan: LinkPlan;
  /** It leads to a trigger input of a model of a family. */
  triggers?: boolean;
}

/** A model has one of every `turns` rounds. */
export interface Turn {
  turn: number;
  turns: number;
}

/**
 * The hops into trigger inputs that would make two models of the cycle wait for each other, when added to the others
 * in the order of the scenario. Their receivers answer in the next turn, so no value is a step late.
 */
export function closingHops(cycle: readonly number[], hops: readonly Hop[], waits: readonly boolean[]): Hop[] {
  const isMember = new Set(cycle);
  const inner = hops.filter(({ from, to }) => isMember.has(from) && isMember.has(to));
  const kept = inner.filter(({ triggers }) => !triggers);
  const verdicts = new Map<string, boolean>();
  const closes = (hop: Hop): boolean => {
    const merged = components(cycle, [...kept, hop]).find((members) => members.includes(hop.to))!;
    const isDeadlock = merged.includes(hop.from) && merged.filter((model) => waits[model]).length > 1;
    if (!isDeadlock) kept.push(hop);
    return isDeadlock;
  };
  return inner.filter((hop) => {
    const pair = `${hop.from} ${hop.to}`;
    if (hop.triggers && !verdicts.has(pair)) verdicts.set(pair, closes(hop));
    return hop.triggers && verdicts.get(pair);
  });
}

/** Each waiting model of a loop comes after those that lead to it over hops that are not weak. */
export function turnsOf(
  members: readonly number[],
  hops: readonly Hop[],
  weak: ReadonlySet<Hop>,
  waits: readonly boolean[],
): Map<number, Turn> {
  const firm = hops.filter((hop) => !weak.has(hop));
  const hopsInto = groupByTarget(firm);
  /** By model: the first round in which all that it has sent has arrived. */
  const ends = new Map<number, number>();
  // A settled link lets its value go a round later.
  const arrival = ({ from, plan }: Hop): number => (ends.get(from) ?? 0) + (plan.settled ? 1 : 0);
  const places = new Map<number, number>();
  for (const group of components(members, firm)) {
    const incoming = group.flatMap((model) => hopsInto.get(model) ?? []);
    const first = incoming.reduce((round, hop) => Math.max(round, arrival(hop)), 0);
    const waiter = group.find((model) => waits[model]);
    if (waiter !== undefined) places.set(waiter, first);
    for (const model of group) ends.set(model, waiter === undefined ? first : first + 1);
  }
  const turns = hops.reduce((round, hop) => Math.max(round, arrival(hop)), 1);
  return new Map([...places].map(([model, turn]) => [model, { turn, turns }]));
}

export function groupByTarget(hops: readonly Hop[]): Map<number, Hop[]> {
  const groups = new Map<number, Hop[]>();
  for (const hop of hops) (groups.get(hop.to) ?? groups.set(hop.to, []).get(hop.to)!).push(hop);
  return groups;
}
