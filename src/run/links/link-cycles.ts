import { stronglyConnected } from '../../graph/components.js';
import type { Plan } from '../../scenario/plan.js';

/** Of the links that count, the indices of those that lie on a cycle of such links, delayed or not. */
export function linksOnCycles({ models, links }: Plan, counts: (index: number) => boolean): Set<number> {
  const counted = [...links.keys()].filter(counts);
  if (counted.length === 0) return new Set();
  const successors = models.map((): number[] => []);
  for (const index of counted) successors[links[index].from.model].push(links[index].to.model);
  const componentOf = new Map(
    stronglyConnected(successors).flatMap((members, i) => members.map((model) => [model, i])),
  );
  return new Set(counted.filter((i) => componentOf.get(links[i].from.model) === componentOf.get(links[i].to.model)));
}
