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

/**
 * The strongly connected components of a graph, each before those that it leads to, and with its nodes in the given
 * order. Kosaraju's algorithm, without recursion since chains can be long.
 */
export function components(nodes: readonly number[], edges: readonly { from: number; to: number }[]): number[][] {
  const places = new Map(nodes.map((node, place) => [node, place]));
  const successors = nodes.map((): number[] => []);
  const predecessors = nodes.map((): number[] => []);
  for (const { from, to } of edges) {
    successors[places.get(from)!].push(places.get(to)!);
    predecessors[places.get(to)!].push(places.get(from)!);
  }
  const visited = new Set<number>();
  const finished = nodes.flatMap((_, place) => postorder(place, successors, visited));
  visited.clear();
  return finished
    .reverse()
    .map((place) => postorder(place, predecessors, visited))
    .filter((members) => members.length > 0)
    .map((members) => members.sort((a, b) => a - b).map((place) => nodes[place]));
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
