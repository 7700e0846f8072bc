import { TickHeap } from './tick-heap.js';

/** A link as an edge between numbered models. An end outside the graph is -1. */
export interface Edge {
  from: number;
  to: number;
  delay: number;
}

/**
 * For each edge, the least number of ticks from an arrival on it to an arrival that it can cause on a goal edge:
 * the shortest path over delays and lookaheads. It is 0 for the goal edges and Infinity where no path leads.
 */
export function distancesTo(
  isGoal: (edge: Edge) => boolean,
  edges: readonly Edge[],
  lookaheads: readonly number[],
): number[] {
  const edgesInto = lookaheads.map((): Edge[] => []);
  for (const edge of edges) if (edge.to >= 0 && !isGoal(edge)) edgesInto[edge.to].push(edge);

  const fromInput = lookaheads.map(() => Infinity);
  const unvisited = Float64Array.from(fromInput);
  const frontier = new TickHeap(unvisited, 0);
  const reach = ({ from, delay }: Edge, distance: number): void => {
    if (from < 0 || lookaheads[from] + delay + distance >= fromInput[from]) return;
    unvisited[from] = fromInput[from] = lookaheads[from] + delay + distance;
    frontier.update(from);
  };
  for (const edge of edges) if (isGoal(edge)) reach(edge, 0);
  while (frontier.tick < Infinity) {
    const model = frontier.first;
    unvisited[model] = Infinity;
    frontier.update(model);
    for (const edge of edgesInto[model]) reach(edge, fromInput[model]);
  }
  return edges.map((edge) => (isGoal(edge) ? 0 : (fromInput[edge.to] ?? Infinity)));
}
