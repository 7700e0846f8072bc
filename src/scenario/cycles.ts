import type { Plan } from './plan.js';

/**
 * The sets of models that can reach one another within one tick: the strongly connected components over links
 * with no delay into models with no lookahead. Kosaraju's algorithm, without recursion since chains can be long.
 */
export function instantCycles(
  { models, links }: Pick<Plan, 'models' | 'links'>,
  lookaheads: readonly number[],
): number[][] {
  const successors = models.map((): number[] => []);
  const predecessors = models.map((): number[] => []);
  for (const { from, to, delay } of links) {
    if (delay > 0 || lookaheads[to.model] > 0) continue;
    successors[from.model].push(to.model);
    predecessors[to.model].push(from.model);
  }
  const visited = new Set<number>();
  const finished = models.flatMap((_, model) => postorder(model, successors, visited));
  visited.clear();
  return finished
    .reverse()
    .map((model) => postorder(model, predecessors, visited).sort((a, b) => a - b))
    .filter((members) => members.length > 1 || successors[members[0]]?.includes(members[0]))
    .sort((a, b) => a[0] - b[0]);
}

/** The unvisited nodes that `root` reaches, each after those that it leads to. */
export function postorder(root: number, neighbours: readonly number[][], visited: Set<number>): number[] {
  const order: number[] = [];
  const path: { node: number; next: number }[] = [];
  const enter = (node: number): void => {
    if (!visited.has(node)) path.push({ node, next: 0 });
    visited.add(node);
  };
  for (enter(root); path.length > 0;) {
    const last = path.at(-1)!;
    if (last.next < neighbours[last.node].length) enter(neighbours[last.node][last.next++]);
    else order.push(path.pop()!.node);
  }
  return order;
}
