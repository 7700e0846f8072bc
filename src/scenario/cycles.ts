import { stronglyConnected } from '../graph/components.js';
import type { Plan } from './plan.js';

/**
 * The sets of models that can reach one another within one tick: the strongly connected components over links
 * with no delay into models with no lookahead.
 */
export function instantCycles(
  { models, links }: Pick<Plan, 'models' | 'links'>,
  lookaheads: readonly number[],
): number[][] {
  const edges = links
    .filter(({ to, delay }) => delay === 0 && !(lookaheads[to.model] > 0))
    .map(({ from, to }) => ({ from: from.model, to: to.model }));
  const feedsItself = new Set(edges.filter(({ from, to }) => from === to).map(({ from }) => from));
  return components([...models.keys()], edges)
    .filter((members) => members.length > 1 || feedsItself.has(members[0]))
    .sort((a, b) => a[0] - b[0]);
}

/** The strongly connected components among some of the models, each after all those that lead to it. */
export function components(models: readonly number[], edges: readonly { from: number; to: number }[]): number[][] {
  const places = new Map(models.map((model, place) => [model, place]));
  const successors = models.map((): number[] => []);
  for (const { from, to } of edges) successors[places.get(from)!].push(places.get(to)!);
  return stronglyConnected(successors).map((members) => members.map((place) => models[place]));
}
